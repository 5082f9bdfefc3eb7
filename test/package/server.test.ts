import { cpSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { boot, copyOfDebian, DOMAIN, laptopOf, MOVED, peakMemory, SHOW, SITE, startPebble } from "../helpers/debian.js";
import { post, seededRandom, writeFiles } from "../helpers/files.js";
import { withPassword } from "../helpers/site.js";

const URL = `https://${DOMAIN}`;
const SHOW_URL = `https://${SHOW}`;
const INSTALL = "apt-get install -qq ./inkhook.deb";
/** What is left of 512 MB beside the kernel, sshd and a shell. */
const MAX_MEMORY = 420;

const keyIn = (output) => /ink_\S+/.exec(output)[0];
const strangersFiles = (machine) => machine.sh(`find ${SITE} ! -user inkhook`);
const waitFor = (laptop, url) =>
  expect.poll(() => laptop.curl(`${url}/-/health`).catch(String), { timeout: 120_000, interval: 500 }).toBe("ok");

/** The site starts under one name and moves to another, and Caddy gets a certificate for each. */
async function addSecondSite(machine, laptop) {
  const first = `https://${MOVED}`;
  const blogProcess = "systemctl show -p MainPID inkhook";
  const before = await machine.sh(blogProcess);
  const key = keyIn(await machine.sh(`inkhook setup --name show --url ${first} --empty`));
  expect(await machine.sh(`inkhook setup --name show --url ${SHOW_URL}`)).toContain(`old_urls = ["${first}"]`);
  expect(await machine.sh(blogProcess)).toBe(before);
  await waitFor(laptop, SHOW_URL);
  await waitFor(laptop, first);
  await laptop.git("clone", withPassword(`${SHOW_URL}/-/git`, key), ".");
  await laptop.publish({ "inkhook.toml": `old_urls = ["${first}"]`, "posts/2020-01-02-a.md": post("title: Pilot") });
  expect(await laptop.curl("-w", "%{redirect_url}", "-o", "/dev/null", `${first}/2020/01/02/a/`)).toBe(
    `${SHOW_URL}/2020/01/02/a/`,
  );
  expect(await laptop.curl(`${SHOW_URL}/2020/01/02/a/`)).toContain("Pilot");
  expect(await laptop.curl(`${URL}/2020/01/02/a/`)).toContain("Tea");

  const refusal = async (command) => (await machine.attempt(command)).stderr;
  expect(await refusal("inkhook purge")).toMatch(/several sites.*--site default .*--site show /s);
  expect(await refusal("inkhook setup --port 3005")).toContain("say which site");
  expect(await refusal(`inkhook setup --name third --url ${URL}/third`)).toContain(`cannot share ${DOMAIN}`);
  expect(await refusal(`runuser -u inkhook-show -- ls ${SITE}`)).toContain("Permission denied");
  await machine.sh("systemctl start inkhook-show-backup; logrotate --force /etc/logrotate.d/inkhook-show");
  expect(
    await machine.sh("stat -c %U /var/backups/inkhook-show/*.tar.gz /var/lib/inkhook-show/site/access.log.1.gz"),
  ).toBe("inkhook-show\ninkhook-show");
}

test("from bare Debian to HTTPS, through a second setup, a second site, a new domain, an upgrade and a restart, to removal", async () => {
  let machine = await boot(await copyOfDebian());
  expect(await machine.sh(INSTALL)).toContain("inkhook setup --url");
  expect(await machine.sh("for tool in node npm cc; do command -v $tool || true; done")).toBe("");
  expect(await machine.attempt("git-lfs-transfer")).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/^usage: git-lfs-transfer/),
  });
  const authority = await startPebble(machine);

  const everything = "find /etc /var/lib /var/backups -type f -exec md5sum {} + | sort | md5sum";
  const before = await machine.sh(everything);
  expect(await machine.sh(`inkhook setup --url ${URL} --dry-run`)).toMatch(/^Setup would:\n {2}make the user inkhook/);
  expect(await machine.sh(everything)).toBe(before);

  const said = await machine.sh(`inkhook setup --url ${URL}`);
  const [key, remote] = [keyIn(said), /git clone (\S+)/.exec(said)[1]];
  let laptop = laptopOf(machine, authority);
  await waitFor(laptop, URL);
  await laptop.git("clone", withPassword(remote, key), ".");
  await laptop.publish({ "posts/2020-01-02-a.md": post("title: Tea", "```c\nint a;\n```") });
  const page = await laptop.curl(`${URL}/2020/01/02/a/`);
  expect(page).toContain("hljs-type");
  const card = /og:image" content="([^"]+)/.exec(page)[1];
  expect(await laptop.curl("-o", "/dev/null", "-w", "%{content_type}", card)).toBe("image/png");
  const paste = await laptop.curl("-F", `key=${key}`, "-F", "upload=Kept;filename=a.txt", `${URL}/paste`);
  expect(await laptop.curl(paste)).toBe("Kept");

  await machine.sh(`for day in 1 2 3 4 5; do touch /var/backups/inkhook/inkhook-2020-01-0$day-000000.tar.gz; done
    systemctl start inkhook-backup
    systemctl is-active inkhook-backup.timer
    logrotate --force /etc/logrotate.d/inkhook`);
  expect((await machine.sh("ls /var/backups/inkhook/*.tar.gz")).split("\n")).toHaveLength(5);
  expect(await machine.sh(`zcat ${SITE}/access.log.1.gz`)).toContain("GET /2020/01/02/a/");
  expect(await machine.sh("inkhook doctor")).toMatch(
    /^(?:ok .*\n)+warning .* left this machine\n.*\n(?:ok .*\n)+\nNo problems\.$/,
  );

  const asRoot = `inkhook status; inkhook log; inkhook key add other; inkhook reindex --full; inkhook purge
    inkhook backup mine.tar.gz; inkhook export /var/www/out; rm -r /var/www/out; inkhook service s6`;
  await machine.sh(`${asRoot}\nsystemctl stop inkhook; rm ${SITE}/content.db*; inkhook reindex`);
  await machine.sh(asRoot.replace("other", "another"));
  expect(await strangersFiles(machine)).toBe("");

  expect(await machine.sh("inkhook setup")).toMatch(/^Setup will:\n {2}start the service\n\n/);
  expect(await machine.sh(`inkhook setup --url ${URL}`)).toContain("is set up already");

  await addSecondSite(machine, laptopOf(machine, authority));

  await machine.sh(`dpkg-deb -R inkhook.deb next
    sed -i 's/^Version: .*/Version: 99.0.0/' next/DEBIAN/control
    sed -i 's/"version": .*/"version": "99.0.0",/' next/usr/lib/inkhook/package.json
    dpkg-deb -Znone --build next next.deb
    apt-get install -qq ./next.deb`);
  await waitFor(laptop, URL);
  await waitFor(laptop, SHOW_URL);
  // A server that still ran the former version would be a problem.
  expect(await machine.sh("inkhook doctor")).toMatch(
    /site default.*Inkhook 99\.0\.0.*No problems.*site show.*No problems/s,
  );
  await laptop.publish({ "posts/2020-01-03-b.md": post("title: Coffee") });

  await machine.powerOff();
  machine = await boot(machine.root);
  laptop = laptopOf(machine, authority);
  await waitFor(laptop, URL);
  expect(await laptop.curl(`${URL}/feed.xml`)).toMatch(/Coffee.*Tea/s);

  await machine.sh("apt-get remove -qq inkhook");
  expect((await machine.attempt("systemctl is-active inkhook inkhook-show")).stdout).toBe("inactive\ninactive\n");
  await machine.sh(INSTALL);
  await waitFor(laptop, URL);
  await waitFor(laptop, SHOW_URL);

  // Removing one site leaves the other's process and files alone.
  const ofShow =
    "systemctl show -p MainPID -p ActiveState inkhook-show inkhook-show-backup.timer; md5sum /etc/*/*show* /etc/*/*/*show*.*";
  const showBefore = await machine.sh(ofShow);
  const [again] = /inkhook setup .*/.exec(await machine.sh("inkhook setup --name default --remove"));
  expect(await machine.sh(ofShow)).toBe(showBefore);
  expect(await laptop.curl(`${SHOW_URL}/feed.xml`)).toContain("Pilot");
  await expect(laptop.curl(`${URL}/-/health`)).rejects.toThrow();
  expect(
    await machine.sh("find /etc/systemd /etc/logrotate.d -name 'inkhook*' ! -name '*show*' ! -path '*caddy*'"),
  ).toBe("");
  expect((await machine.attempt("systemctl is-active inkhook inkhook-backup.timer")).stdout).toBe(
    "inactive\ninactive\n",
  );
  await machine.sh(again);

  expect(await machine.sh("apt-get purge -qq inkhook")).toMatch(
    new RegExp(
      `kept: ${SITE} /var/backups/inkhook\\s.*kept: /var/lib/inkhook-show/site /var/backups/inkhook-show`,
      "s",
    ),
  );
  expect(await machine.sh("find /etc /usr -iname '*inkhook*'; systemctl is-active caddy")).toBe("active");
  await machine.sh(`${INSTALL}; inkhook setup --url ${URL}`);
  await waitFor(laptop, URL);
  expect(await laptop.curl(paste)).toBe("Kept");
});

/** Posts of about 1,000 words, with code and maths. */
function manyPosts(count) {
  const random = seededRandom(1);
  const words = (length) => Array.from({ length }, () => Math.floor(random() ** 3 * 1e5).toString(26)).join(" ");
  const section = () =>
    `## ${words(3)}\n\n${words(190)} $x^2$\n\n\`\`\`rust\nfn main() { let a = "${words(8)}"; }\n\`\`\``;
  const body = () => Array.from({ length: 5 }, section).join("\n\n");
  return Object.fromEntries(
    Array.from({ length: count }, (_, at) => [`posts/2020-01-02-p${at}.md`, post(`title: Post ${at}`, body())]),
  );
}

test("installing, and a first push of 750 posts, fit 512 MB beside Caddy", async () => {
  const machine = await boot(await copyOfDebian());
  const installing = await peakMemory(machine, () => machine.sh(INSTALL));
  const laptop = laptopOf(machine, await startPebble(machine));
  const key = keyIn(await machine.sh(`inkhook setup --url ${URL} --empty`));
  await waitFor(laptop, URL);
  await machine.sh("systemctl stop pebble");
  const resting = machine.memory();

  await laptop.git("clone", withPassword(`${URL}/-/git`, key), ".");
  if (process.env.PUSHED_BLOG) cpSync(process.env.PUSHED_BLOG, laptop.folder, { recursive: true });
  else writeFiles(laptop.folder, manyPosts(750));
  const pushing = await peakMemory(machine, laptop.publish);
  expect((await laptop.curl(`${URL}/sitemap.xml`)).split("<url>").length).toBeGreaterThan(750);

  console.log(`Peak memory of the whole machine, in MB: ${JSON.stringify({ installing, resting, pushing })}`);
  expect(Math.min(installing, pushing)).toBeGreaterThan(resting / 2);
  expect(Math.max(installing, pushing)).toBeLessThan(MAX_MEMORY);
});

test("behind nginx, sites move in from an archive and from restic, others' files stay, and doctor's fixes work", async () => {
  const machine = await boot(await copyOfDebian());
  const url = `http://${DOMAIN}/blog`;
  const rotation = join(machine.root, "etc/logrotate.d/inkhook");
  await machine.sh(`apt-get install -qq nginx ./inkhook.deb
    inkhook init --site old; inkhook key add old --scope paste,push --site old >key; inkhook backup old.tar.gz --site old
    echo '# Mine' >/etc/logrotate.d/inkhook`);
  const said = await machine.sh(`inkhook setup --url ${url} --from old.tar.gz --port 3001`);
  expect(said).toContain("/etc/logrotate.d/inkhook was not written by setup, so it is left as it is");
  expect(said).not.toContain("ink_");
  expect(readFileSync(rotation, "utf8")).toBe("# Mine\n");

  const laptop = laptopOf(machine);
  await waitFor(laptop, url);
  await laptop.git("clone", withPassword(`${url}/-/git`, await machine.sh("cat key")), ".");
  await laptop.publish({ "posts/2020-01-02-a.md": post("title: Tea") });
  expect(await laptop.curl(`${url}/2020/01/02/a/`)).toContain("Tea");

  async function expectProblem(damage, found, fixOf) {
    await machine.sh(damage);
    const { status, stdout } = await machine.attempt("inkhook doctor");
    const [, subject, fix] = /^problem +(.*)\n +Fix: (.*)/m.exec(stdout) ?? [];
    expect([status, subject], stdout).toEqual([1, expect.stringMatching(found)]);
    await machine.sh(fixOf(fix));
    await waitFor(laptop, url);
    await machine.sh("inkhook doctor");
  }
  const afterRun = (fix) => fix.split("run: ")[1];
  await expectProblem(`chown -R root: ${SITE}/repo.git/refs; chmod 700 ${SITE}/repo.git/refs`, /^permissions/, String);
  await expectProblem(`chmod 644 ${SITE}/app.db`, /other users can read/, String);
  await expectProblem(`rm ${SITE}/repo.git/hooks/post-update`, /post-update is missing/, afterRun);
  await expectProblem(`git config -f ${SITE}/repo.git/config core.hooksPath /tmp`, /^hooks|^permissions/, String);
  await expectProblem("systemctl stop inkhook", /not running/, (fix) => fix.split(";")[0]);
  await expectProblem("systemctl stop nginx", /refuses the connection/, (fix) => `systemctl ${fix.split(",")[0]}`);
  await expectProblem(
    `inkhook backup a.tar.gz; sed -i 's/"time":[0-9]*/"time":0/' ${SITE}/last-backup.json`,
    /^backup/,
    (fix) => fix.split(";")[0],
  );

  // A second site comes from the first one's snapshot, as it would on a new machine.
  cpSync("/usr/bin/restic", join(machine.root, "usr/bin/restic"));
  await machine.sh(`install -d -o inkhook /srv/restic
    printf 'RESTIC_REPOSITORY=/srv/restic\\nRESTIC_PASSWORD=sesame#1\\n' >/etc/inkhook/restic.env`);
  expect(await machine.refusal("inkhook setup --restic")).toContain("chmod 600 /etc/inkhook/restic.env");
  await machine.sh(`chmod 600 /etc/inkhook/restic.env; inkhook setup --restic --keep-daily 3
    systemctl is-active inkhook-restic.timer; systemctl start inkhook-restic
    install -D -m 600 /etc/inkhook/restic.env /etc/inkhook/sites/show/restic.env
    inkhook setup --name show --url http://${SHOW} --from-restic`);
  expect(await machine.sh("systemctl cat inkhook-restic")).toContain("--restic --keep-daily 3 --keep-weekly 5");
  expect(await machine.sh("grep -rl sesame /etc/systemd /etc/inkhook | sort")).toBe(
    "/etc/inkhook/restic.env\n/etc/inkhook/sites/show/restic.env",
  );
  await expect.poll(() => laptop.curl(`http://${SHOW}/2020/01/02/a/`).catch(String)).toContain("Tea");
  expect(await machine.sh("inkhook key list --site show")).toContain("old");
  await machine.sh("inkhook setup --name show --remove; ls /var/lib/inkhook-show/site/app.db");
  expect(await machine.sh("find /etc -name '*inkhook-show*'")).toBe("");
  await waitFor(laptop, url);

  await machine.sh("echo '# Edited' >>/etc/nginx/conf.d/inkhook.conf");
  expect(await machine.sh("inkhook setup")).toContain("/etc/nginx/conf.d/inkhook.conf has been edited");
  await machine.sh("apt-get purge -qq inkhook");
  for (const kept of [
    "etc/nginx/conf.d/inkhook.conf",
    "etc/inkhook/restic.env",
    "etc/logrotate.d/inkhook",
    `${SITE}/app.db`,
  ])
    expect(existsSync(join(machine.root, kept)), kept).toBe(true);
});
