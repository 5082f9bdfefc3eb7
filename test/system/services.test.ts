import { randomBytes } from "node:crypto";
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { packaged } from "../../src/support/paths.js";
import { tempFolder, writeFiles } from "../helpers/files.js";
import { curl, freePort, must, run, start, statusOf } from "../helpers/processes.js";
import { cloneOf, makeSite, runningSite, withPassword } from "../helpers/site.js";

const ODD_NAME = 'my "site" 100%';

async function written(site, kind, ...flags) {
  const out = join(tempFolder(), kind);
  const { status, output } = await site.cli("service", kind, "--out", out, ...flags);
  expect(status, output).toBe(0);
  return out;
}

test("under s6-supervise it becomes ready, reindexes on HUP, restarts and stops", async () => {
  const site = await makeSite({ name: ODD_NAME });
  const port = await freePort();
  const service = await written(site, "s6", "--port", String(port));
  const supervisor = start("s6-supervise", [service]);
  const state = async (fields) => (await run("s6-svstat", ["-o", fields, service])).stdout.trim();
  onTestFinished(() => run("s6-svc", ["-dk", service]));
  await expect.poll(() => state("up,ready")).toBe("true true");
  expect(await statusOf(`http://127.0.0.1:${port}/-/health`)).toBe(200);
  const pid = await state("pid");

  // A fetch moves the branch and runs no hook, so only the signal can publish it.
  await site.blog.commit({ "pages/a.md": "One" });
  await must("git", ["--git-dir", site.remote, "fetch", site.blog.folder, "main:main"]);
  await must("s6-svc", ["-h", service]);
  await expect.poll(() => statusOf(`http://127.0.0.1:${port}/a/`)).toBe(200);
  expect(await state("pid")).toBe(pid);

  await must("s6-svc", ["-wR", "-T", "60000", "-r", service]);
  expect([await statusOf(`http://127.0.0.1:${port}/a/`), (await state("pid")) === pid]).toEqual([200, false]);
  await must("s6-svc", ["-wD", "-T", "60000", "-d", service]);
  expect(await state("up,exitcode"), supervisor.seen.stdout).toBe("false 0");
});

function startNginx(folder, port) {
  const temporary = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"]
    .map((kind) => `${kind}_temp_path ${folder}/${kind};`)
    .join(" ");
  writeFiles(folder, {
    "inkhook.conf": readFileSync(join(folder, "inkhook.conf"), "utf8")
      .replace(`listen ${port}`, `listen 127.0.0.1:${port}`)
      .replace("listen [::]", "listen [::1]"),
    "nginx.conf": `daemon off; pid ${folder}/pid; events {} http { access_log ${folder}/log; ${temporary} include ${folder}/inkhook.conf; }`,
    log: "",
  });
  start("/usr/sbin/nginx", ["-e", "stderr", "-c", join(folder, "nginx.conf")]);
}

function startCaddy(folder) {
  const loopbackOnly = "{\n\tadmin off\n\tdefault_bind 127.0.0.1\n}\n";
  writeFiles(folder, { Caddyfile: loopbackOnly + readFileSync(join(folder, "Caddyfile"), "utf8") });
  start("caddy", ["run", "--config", join(folder, "Caddyfile")], {
    env: { HOME: folder, XDG_DATA_HOME: folder, XDG_CONFIG_HOME: folder },
  });
}

async function behind(kind, base, files = {}) {
  const port = await freePort();
  const url = `http://127.0.0.1:${port}${base}`;
  const { site, server } = await runningSite({ "pages/a.md": "One", ...files }, "--url", url, "--trust-proxy");
  const folder = await written(site, kind, "--port", new URL(server.url).port);
  (kind === "nginx" ? startNginx : startCaddy)(folder, port);
  await expect.poll(() => statusOf(`${url}/a/`)).toBe(200);
  return { site, url, port, folder };
}

test.each(["nginx", "caddy"])("%s passes a push and a large paste", async (kind) => {
  const { site, url, folder } = await behind(kind, "/blog");
  const large = randomBytes(60 << 20);
  writeFiles(folder, { large });
  const key = await site.key("k", "paste,push");
  const blog = await cloneOf(withPassword(`${url}/-/git`, key));
  expect(await blog.publish({ "pages/b.md": "Two", "static/big.bin": randomBytes(8 << 20) })).toContain(`${url}/b/`);
  const { body } = await curl(["-F", `key=${key}`, "-F", "upload=@large", `${url}/paste`], { cwd: folder });
  expect(Buffer.from(await (await fetch(body.trim())).arrayBuffer()).equals(large)).toBe(true);
});

test.each([
  ["nginx", "/blog"],
  ["nginx", "/my%20bl%C3%B6g"],
  ["caddy", "/blog"],
  ["caddy", "/my%20bl%C3%B6g"],
])("%s redirects %s to its slash, and has nothing outside it", async (kind, base) => {
  const { url } = await behind(kind, base);
  const { status, headers } = await fetch(`${url}?from=feed`, { redirect: "manual" });
  expect([status, headers.get("location")]).toEqual([301, `${base}/?from=feed`]);
  for (const path of ["/", "/a/", `${base}s/`]) expect(await statusOf(new URL(path, url)), path).toBe(404);
});

test.each(["nginx", "caddy"])("%s passes WebFinger to a site under a sub-path", async (kind) => {
  const { url, port } = await behind(kind, "/blog", { "inkhook.toml": '[fediverse]\nhandle = "blog"' });
  const response = await fetch(new URL(`/.well-known/webfinger?resource=acct:blog@127.0.0.1:${port}`, url));
  expect((await response.json()).links).toContainEqual(expect.objectContaining({ href: `${url}/-/actor` }));
  expect(await statusOf(new URL("/.well-known/other", url))).toBe(404);
});

test("nginx listens on IPv6, and logs no address", async () => {
  const { port, folder } = await behind("nginx", "");
  expect(await statusOf(`http://[::1]:${port}/a/`)).toBe(200);
  expect(readFileSync(join(folder, "log"), "utf8")).toBe("");
});

test("Caddy serves a site that has no sub-path", async () => {
  const { url } = await behind("caddy", "");
  expect([await statusOf(`${url}/`), await statusOf(`${url}/nothing/`)]).toEqual([200, 404]);
});

test("systemd, Caddy and OpenRC accept their files", async () => {
  const site = await makeSite({ name: ODD_NAME });
  const flags = ["--url", "https://example.org"];
  expect(
    await run("systemd-analyze", ["verify", join(await written(site, "systemd", ...flags), "inkhook.service")]),
  ).toMatchObject({ status: 0, output: "" });
  const caddy = await written(site, "caddy", ...flags);
  await must("caddy", ["validate", "--config", join(caddy, "Caddyfile")], {
    env: { HOME: caddy, XDG_DATA_HOME: caddy, XDG_CONFIG_HOME: caddy },
  });

  // OpenRC has no validator. It evaluates command_args as this does.
  const script = join(await written(site, "openrc", ...flags), "inkhook");
  expect(
    (await must("sh", ["-c", '. "$0"; eval "set -- $command_args"; printf "%s\\n" "$@"', script])).split("\n"),
  ).toContain(site.root);
});

test("goaccess reads the access log, and fail2ban finds the wrong keys in it", async () => {
  const site = await makeSite();
  const log = join(site.root, "access.log");
  const server = await site.serve("--access-log", log);
  await server.get("/", { headers: { "user-agent": 'odd "agent" \\' } });
  await server.get("/nothing");
  await server.get("/-/git/info/refs?service=git-upload-pack");
  for (const path of ["/paste", "/-/metrics"]) await server.get(path, { headers: { authorization: "wrong" } });
  await server.get("/paste/a%20name.txt", { method: "DELETE", headers: { authorization: "wrong" } });
  await server.stop();

  const folder = await written(site, "fail2ban");
  await must("goaccess", [log, "--log-format=COMBINED", "--no-global-config", "-o", join(folder, "report.json")]);
  expect(JSON.parse(readFileSync(join(folder, "report.json"), "utf8")).general).toMatchObject({
    valid_requests: 6,
    failed_requests: 0,
  });
  expect(await must("fail2ban-regex", [log, join(folder, "filter.d/inkhook.conf")])).toContain(
    "6 lines, 0 ignored, 3 matched, 3 missed",
  );
  cpSync("/etc/fail2ban", folder, { recursive: true, filter: (path) => !path.includes("jail.d/") });
  expect(await must("fail2ban-client", ["-c", folder, "--dump"])).toContain(`'inkhook', 'addlogpath', '${log}'`);
  await must("fail2ban-client", ["-c", folder, "--test"]);
});

/** `more` is VCL that runs ahead of the shipped file's. */
async function startVarnish(url, replicas, more = "") {
  const ports = replicas.map(({ server }) => new URL(server.url).port);
  const vcl = readFileSync(packaged("deploy/varnish/default.vcl"), "utf8")
    .replace(/"192\.0\.2\.(\d)"; \.port = "3000"/g, (_, number) => `"127.0.0.1"; .port = "${ports[number - 1]}"`)
    .replace("sub vcl_init", `${more}\n$&`);
  expect(vcl).not.toContain("192.0.2.");
  const folder = writeFiles(tempFolder(), { "default.vcl": vcl });
  const flags = { j: "none", T: "none", n: join(folder, "work"), s: "malloc,32m", a: new URL(url).host };
  const words = Object.entries(flags).flatMap(([flag, value]) => [`-${flag}`, value]);
  start("/usr/sbin/varnishd", ["-F", ...words, "-f", join(folder, "default.vcl")]);
  await expect.poll(() => statusOf(`${url}/`), { timeout: 120_000 }).toBe(200);
}

test("Varnish keeps a page for a minute, and bridges an outage of every replica", async () => {
  const url = `http://127.0.0.1:${await freePort()}`;
  const only = await runningSite({ "pages/a.md": "One", "pages/idle.md": "Old" }, "--url", url);
  // The minute is shown in a header, and then cut to a second.
  const hurry = "sub vcl_backend_response { set beresp.http.X-TTL = beresp.ttl; set beresp.ttl = 1s; }";
  await startVarnish(url, [only, only], hurry);
  const get = async (path) => {
    const response = await fetch(url + path);
    return { status: response.status, text: await response.text(), ...Object.fromEntries(response.headers) };
  };
  expect(await get("/idle/")).toMatchObject({ "x-ttl": "60.000", text: expect.stringContaining("Old") });
  await get("/a/");

  await only.server.killAll();
  const statuses = new Set();
  const ageOfCopy = async () => {
    const { status, age } = await get("/a/");
    statuses.add(status);
    return Number(age);
  };
  // Past Varnish's own 10 s of grace.
  await expect.poll(ageOfCopy, { interval: 250 }).toBeGreaterThan(12);
  expect([[...statuses], (await get("/archive/")).status]).toEqual([[200], 503]);

  await only.blog.publish({ "pages/idle.md": "New" });
  await only.site.serve("--url", url, "--port", new URL(only.server.url).port);
  await expect.poll(() => statusOf(`${url}/archive/`)).toBe(200);
  expect((await get("/idle/")).text, "with the server back, no old copy is given").toContain("New");
});

test.each([0, 1])("two replicas behind Varnish keep serving when replica %i is killed", async (victim) => {
  const url = `http://127.0.0.1:${await freePort()}`;
  const replicas = [await runningSite(null, "--url", url), await runningSite(null, "--url", url)];
  const [{ blog, site }] = replicas;
  for (const { site: each } of replicas) await blog.git("remote", "set-url", "--add", "--push", "origin", each.remote);
  await blog.publish(
    Object.fromEntries(Array.from({ length: 30 }, (_, at) => [`posts/2020-01-02-p${at}.md`, `Post ${at}`])),
  );
  const [first, second] = await Promise.all(replicas.map(({ server }) => server.get("/feed.xml")));
  expect([first.text, first.headers.get("etag")]).toEqual([second.text, second.headers.get("etag")]);

  await startVarnish(url, replicas);
  const { body } = await curl(["-u", `:${await site.key("k")}`, "--data-binary", "pasted", `${url}/paste`]);
  for (const _ of [1, 2]) expect((await curl([body.trim()])).body).toBe("pasted");
  expect((await fetch(`${url}/`)).headers.get("x-varnish"), "a cache hit has two ids").toMatch(/^\d+ \d+$/);

  await replicas[victim].server.killAll();
  for (let at = 0; at < 30; at += 1) expect(await statusOf(`${url}/2020/01/02/p${at}/`)).toBe(200);
});
