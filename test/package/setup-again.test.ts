import { expect, test } from "vitest";
import { boot, copyOfDebian, DOMAIN, laptopOf, MOVED, SITE } from "../helpers/debian.js";

const URL = `http://${DOMAIN}`;
const NGINX_FILE = "/etc/nginx/conf.d/inkhook.conf";

test("setup changes a running server, or refuses with advice that works", async () => {
  const machine = await boot(await copyOfDebian());
  const laptop = laptopOf(machine);
  const expectBlog = (url = URL) => expect.poll(() => laptop.curl(`${url}/-/health`).catch(String)).toBe("ok");
  const { refusal } = machine;

  await machine.sh(`apt-get install -qq caddy nginx ./inkhook.deb
    systemctl disable --now nginx caddy; useradd -m al
    runuser -u al -- sh -ec 'cd; git init -q blog; git -C blog -c user.name=Al -c user.email=al@localhost commit -qm A --allow-empty'
    inkhook setup --url ${URL} --from /home/al/blog
    systemctl is-enabled caddy; cp /etc/caddy/Caddyfile usual`);
  await expectBlog();
  expect(await refusal("runuser -u al -- inkhook setup --dry-run")).toContain("sudo");
  expect(await refusal(`inkhook setup --url ${URL}:3000`)).toContain("cannot both listen on port 3000");

  // Validation finds the first fault. Only a reload finds the second, a port that is taken.
  const withSite = (block) => machine.sh(`printf '${block}' | cat usual - >/etc/caddy/Caddyfile`);
  await withSite(
    "localhost {\\n log {\\n output file /var/log/caddy/a.log\\n }\\n tls /etc/nope.crt /etc/nope.key\\n}\\n",
  );
  expect(await refusal("inkhook setup --port 3001")).toContain("/etc/nope.crt");
  expect(await machine.sh("find /var/log/caddy /var/lib/caddy ! -user caddy")).toBe("");
  await withSite("http://localhost:3000 {\\n}\\n");
  expect(await refusal("inkhook setup --port 3001")).toContain("address already in use");
  expect(await machine.sh("cp usual /etc/caddy/Caddyfile; systemctl is-active caddy")).toBe("active");
  await expectBlog();

  // This systemctl ends setup at its first reload, and then at its first restart.
  await machine.sh(`mkdir bin; printf '#!/bin/sh\\n[ $1 = $AT ] && kill -INT $PPID || exec /usr/bin/systemctl "$@"' >bin/systemctl
    chmod +x bin/systemctl
    for at in reload-or-restart restart; do if AT=$at PATH=/root/bin:$PATH inkhook setup --port 3001; then exit 1; fi; done`);
  expect(await machine.sh("inkhook setup")).toContain("restart the service");
  await expectBlog();
  expect(await machine.sh("inkhook setup")).toContain("is set up already");

  expect(await refusal("inkhook setup --proxy nginx")).toMatch(/caddy listens on port 80.*disable --now caddy/s);
  await machine.sh("systemctl disable --now caddy; inkhook setup --proxy nginx; systemctl is-enabled nginx");
  expect(await machine.sh("find /etc/caddy /etc/systemd -ipath '*caddy*inkhook*'")).toBe("");
  await machine.sh(`echo '# certbot' >>${NGINX_FILE}`);
  expect(await refusal("inkhook setup --port 3002")).toMatch(/line \d+: proxy_pass http:\/\/127\.0\.0\.1:3002;/);
  await machine.sh(`sed -i s/3001/3002/ ${NGINX_FILE}; inkhook setup --port 3002`);
  await expectBlog();

  // The edited file keeps the old name, with its certificate, and the new name gets a file.
  const edited = await machine.sh(`cat ${NGINX_FILE}`);
  expect(await machine.sh(`inkhook setup --url http://${MOVED}`)).toContain(`old_urls = ["${URL}"]`);
  expect(await machine.sh(`cat ${NGINX_FILE}`)).toBe(edited);
  await expectBlog(`http://${MOVED}`);
  await expectBlog();
  expect(await refusal(`inkhook setup --name show --url ${URL}`)).toContain("is an old address of the site default");
  await machine.sh(`inkhook setup --url ${URL} --forget-url http://${MOVED}`);
  expect(await machine.sh("ls /etc/nginx/conf.d")).toBe("inkhook.conf");

  await machine.sh(`systemctl start inkhook-backup; systemctl stop inkhook; mv ${SITE} /srv/blog`);
  expect(await refusal("inkhook setup")).toContain("inkhook setup --site NEW");
  await machine.sh("inkhook setup --site /srv/blog; inkhook setup --user blog; systemctl start inkhook-backup");
  expect(await machine.sh("find /srv/blog /var/backups/inkhook ! -user blog")).toBe("");
  await expectBlog();

  await machine.sh(`systemctl disable --now nginx; echo 'import Caddyfile.inkhook' >>/etc/caddy/Caddyfile
    inkhook setup --proxy caddy`);
  await expectBlog();
  const direct = "http://127.0.0.1:3002";
  expect(await machine.sh(`inkhook setup --proxy none --url ${direct}; inkhook doctor`)).toContain(
    `${direct} reaches this server`,
  );
  expect(await machine.sh("systemctl restart caddy; cat /etc/caddy/Caddyfile.inkhook")).not.toContain("3002");
});
