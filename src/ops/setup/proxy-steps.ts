import { existsSync, readdirSync, readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { UserError } from "../../support/errors.js";
import { deployFile, type ServiceFacts } from "../service.js";
import { attempt, hasSystemd, isActive, isInstalled, mustRun } from "./machine.js";
import type { Plan } from "./plan.js";
import type { Setup } from "./record.js";

const CADDYFILE = "/etc/caddy/Caddyfile";
const OUR_CADDYFILE = "/etc/caddy/Caddyfile.inkhook";
const CADDY_DROP_IN = "/etc/systemd/system/caddy.service.d/inkhook.conf";
const NGINX_FILE = "/etc/nginx/conf.d/inkhook.conf";

/** The one that is running, else the one that is installed. Caddy comes first, as it needs no certbot. */
export function usualProxy(): Setup["proxy"] {
  const proxies = ["caddy", "nginx"] as const;
  return proxies.find(isActive) ?? proxies.find(isInstalled) ?? "caddy";
}

export function planProxy(plan: Plan, setup: Setup, facts: ServiceFacts): void {
  if (setup.proxy === "caddy") planCaddy(plan, facts);
  else if (setup.proxy === "nginx") planNginx(plan, setup, facts);
  else plan.advice.push(`Have your proxy pass ${setup.url} to http://127.0.0.1:${setup.port}, with X-Forwarded-For.`);
  if (setup.proxy !== "none" && !isInstalled(setup.proxy))
    plan.advice.push(`Nothing answers at ${setup.url} until you run: apt install ${setup.proxy} && inkhook setup`);
}

/** Writes a file, and takes it back if the proxy would not start with it. Returns whether it will change. */
function writeChecked(
  plan: Plan,
  path: string,
  text: string,
  what: string,
  [program = "", ...args]: string[],
): boolean {
  if (!plan.mayWrite(path, text) || plan.files.stateOf(path, text) === "same") return false;
  plan.step(`write ${path} (${what})`, () => {
    const undo = plan.files.write(path, text);
    const { passed, output } = isInstalled(program) ? attempt(program, args) : { passed: true, output: "" };
    if (passed) return;
    undo();
    throw new UserError(
      `${program} refuses its configuration with ${path}, which has been taken back:\n${output.split("\n").slice(-2).join("\n")}\nMend that and run setup again, or run it with --proxy none.`,
    );
  });
  return true;
}

function planReload(plan: Plan, proxy: string, hasChanged: boolean): void {
  if (!hasSystemd() || !isInstalled(proxy) || (!hasChanged && isActive(proxy))) return;
  plan.step(`${isActive(proxy) ? "reload" : "start"} ${proxy}`, () => {
    mustRun("systemctl", "daemon-reload");
    mustRun("systemctl", "reload-or-restart", proxy);
  });
}

/** Caddy's own file has no folder of includes and is not ours to edit, so ours includes it, and systemd gives Caddy ours. */
function planCaddy(plan: Plan, facts: ServiceFacts): void {
  const theirs = existsSync(CADDYFILE) ? readFileSync(CADDYFILE, "utf8") : undefined;
  const isImported = /^\s*import\s+\S*Caddyfile\.inkhook/m.test(theirs ?? "");
  const isTakenOver = !isImported && hasOwnCommand();
  const block = deployFile("caddy/Caddyfile", facts);
  const text = theirs === undefined || isImported || isTakenOver ? block : `import ${CADDYFILE}\n\n${block}`;
  const check = ["caddy", "adapt", "--adapter", "caddyfile", "--config", isImported ? CADDYFILE : OUR_CADDYFILE];
  let hasChanged = writeChecked(plan, OUR_CADDYFILE, text, `Caddy's configuration for ${facts.url}`, check);

  const dropIn = deployFile("setup/caddy.conf", facts, { caddyfile: OUR_CADDYFILE });
  if (isTakenOver)
    plan.advice.push(`Caddy has a unit of your own, so add this line to its configuration: import ${OUR_CADDYFILE}`);
  else if (!isImported)
    hasChanged = plan.write(CADDY_DROP_IN, dropIn, `so that Caddy loads that beside ${CADDYFILE}`) || hasChanged;
  else if (plan.files.stateOf(CADDY_DROP_IN, dropIn) === "same") {
    plan.step(`delete ${CADDY_DROP_IN}, as ${CADDYFILE} imports the blog itself`, () =>
      plan.files.write(CADDY_DROP_IN, null),
    );
    hasChanged = true;
  }
  if (!hasSystemd() && !isImported) plan.advice.push(`Start Caddy with: caddy run --config ${OUR_CADDYFILE}`);
  if (!isTakenOver) planReload(plan, "caddy", hasChanged);
}

/** Whether the owner has told systemd how to start Caddy. */
function hasOwnCommand(): boolean {
  const folder = dirname(CADDY_DROP_IN);
  const others = existsSync(folder)
    ? readdirSync(folder).filter((name) => name.endsWith(".conf") && name !== basename(CADDY_DROP_IN))
    : [];
  const units = ["/etc/systemd/system/caddy.service", ...others.map((name) => join(folder, name))];
  return (
    isActive("caddy-api") || units.some((unit) => existsSync(unit) && /^ExecStart=/m.test(readFileSync(unit, "utf8")))
  );
}

function planNginx(plan: Plan, { url }: Setup, facts: ServiceFacts): void {
  const text = deployFile("nginx/inkhook.conf", facts, { hasIpv6: existsSync("/proc/net/if_inet6") });
  planReload(
    plan,
    "nginx",
    writeChecked(plan, NGINX_FILE, text, `nginx's configuration for ${url}`, ["nginx", "-t", "-q"]),
  );
  // certbot edits the file.
  if (url.startsWith("https:") && plan.files.stateOf(NGINX_FILE, text) !== "edited")
    plan.advice.push(
      `For HTTPS, run: apt install python3-certbot-nginx && certbot --nginx -d ${new URL(url).hostname}`,
    );
}
