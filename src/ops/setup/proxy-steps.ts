import { existsSync, readdirSync, readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { UserError } from "../../support/errors.js";
import { deployFile, type ServiceFacts } from "../service.js";
import { listenersOn } from "./listeners.js";
import { hasSystemd, isActive, isEnabled, isInstalled, mustRun } from "./machine.js";
import { isPending, markDone, markPending } from "./pending.js";
import type { Edit, Plan } from "./plan.js";
import { configurationError, type ProxyKind, reloadError } from "./proxy-control.js";
import type { Setup } from "./record.js";

const CADDYFILE = "/etc/caddy/Caddyfile";
const OUR_CADDYFILE = "/etc/caddy/Caddyfile.inkhook";
const CADDY_DROP_IN = "/etc/systemd/system/caddy.service.d/inkhook.conf";
const NGINX_FILE = "/etc/nginx/conf.d/inkhook.conf";
const KINDS = ["caddy", "nginx"] as const;
const fileOf = (proxy: ProxyKind) => (proxy === "caddy" ? OUR_CADDYFILE : NGINX_FILE);

/** Prefers a running proxy to an installed one, and Caddy to nginx, because Caddy needs no certbot. */
export function usualProxy(): Setup["proxy"] {
  return KINDS.find(isActive) ?? KINDS.find(isInstalled) ?? "caddy";
}

export function planProxy(plan: Plan, setup: Setup, facts: ServiceFacts, before: Setup | undefined): void {
  const { proxy, url, port } = setup;
  if (proxy === "none")
    plan.advice.push(`Have your proxy pass ${url} to http://127.0.0.1:${port}, with X-Forwarded-For.`);
  else planChosen(plan, proxy, setup, facts, before?.port ?? port);
  for (const other of KINDS) if (other !== proxy) planLeaving(plan, other, setup);
}

function createChanges(plan: Plan, proxy: ProxyKind, edits: Edit[] = []) {
  const undoSteps: (() => void)[] = [];
  const stepsBefore = plan.steps.length;
  const change = (path: string, text: string | null) => () => {
    if (hasSystemd() && isInstalled(proxy)) markPending(proxy);
    undoSteps.unshift(plan.files.write(path, text));
  };
  return {
    areDue: () => plan.steps.length > stepsBefore || isPending(proxy),
    write(path: string, text: string, what: string): void {
      plan.requireEdits(path, text, edits);
      plan.write(path, text, what, change(path, text));
    },
    /** Removes a file only if it is unchanged since setup wrote it. */
    remove(path: string, why: string): void {
      if (plan.files.stateOf(path, null) === "outdated") plan.step(`delete ${path}, as ${why}`, change(path, null));
    },
    undo(): void {
      for (const undo of undoSteps) undo();
    },
  };
}

type Changes = ReturnType<typeof createChanges>;

function planChosen(plan: Plan, proxy: ProxyKind, setup: Setup, facts: ServiceFacts, formerPort: number): void {
  if (Number(new URL(setup.url).port) === setup.port)
    throw new UserError(
      `${proxy} and Inkhook cannot both listen on port ${setup.port}; give Inkhook another with --port, or give --proxy none`,
    );
  const edits = editsOfPort(fileOf(proxy), formerPort, setup.port);
  const changes = createChanges(plan, proxy, edits);
  const caddy = proxy === "caddy" ? readCaddy() : undefined;
  if (caddy) planCaddy(plan, changes, facts, caddy);
  else planNginx(plan, changes, setup, facts);
  if (!isInstalled(proxy)) {
    plan.advice.push(`Nothing answers at ${setup.url} until you run: apt install ${proxy} && inkhook setup`);
    return;
  }

  const loads = hasSystemd() && !caddy?.isTakenOver;
  // A new port needs a reload even if the owner edited the file instead of setup.
  if (changes.areDue() || (loads && (formerPort !== setup.port || !isActive(proxy)))) {
    if (loads) for (const port of portsOf(setup, caddy)) requirePort(proxy, port);
    const verb = !loads ? "check the configuration of" : isActive(proxy) ? "reload" : "start";
    plan.step(`${verb} ${proxy}`, () => {
      const fault =
        configurationError(proxy, caddy?.isImported ? CADDYFILE : OUR_CADDYFILE) ??
        (loads ? reloadError(proxy) : undefined);
      if (fault === undefined) return markDone(proxy);
      changes.undo();
      if (hasSystemd()) mustRun("systemctl", "daemon-reload");
      throw new UserError(
        `${proxy} rejected its configuration, so setup's change was undone:\n${fault}\nFix that and run this command again, or run it with --proxy none.`,
      );
    });
  }
  if (isInstalled("systemctl") && !isEnabled(proxy) && !(caddy && isActive("caddy-api")))
    plan.step(`have ${proxy} start at boot`, () => mustRun("systemctl", "enable", proxy));
}

/** Finds the addresses with the former port in a proxy's file, or all addresses if neither port occurs. */
function editsOfPort(path: string, former: number, port: number): Edit[] {
  if (former === port || !existsSync(path)) return [];
  const text = readFileSync(path, "utf8").replace(/#.*/g, "");
  const found: string[] = text.match(/(?:127\.0\.0\.1|localhost):\d+/g) ?? [];
  const having = (number: number) => found.filter((address) => address.endsWith(`:${number}`));
  const stale = having(former).length + having(port).length > 0 ? having(former) : found;
  return stale.map((address) => [address, address.replace(/\d+$/, String(port))]);
}

/** Estimates the ports that the proxy will listen on. */
function portsOf({ url }: Setup, caddy: Caddy | undefined): number[] {
  const { protocol, port } = new URL(url);
  const isHttps = protocol === "https:";
  // nginx gets its port for HTTPS from certbot.
  if (!caddy) return [(!isHttps && Number(port)) || 80];
  const theirs = caddy.theirs ?? "";
  if (/^\s*(?:https?_port|default_bind|auto_https)\s/m.test(theirs)) return [];
  const own = isHttps ? [80, Number(port) || 443] : [Number(port) || 80];
  return [...own, ...[...theirs.matchAll(/^:(\d+)/gm)].map(([, number]) => Number(number))];
}

function requirePort(proxy: ProxyKind, port: number): void {
  const listeners = listenersOn(port);
  const [first] = listeners;
  if (!first || listeners.some(({ program }) => (program ? program === proxy : isActive(proxy)))) return;
  const { program = "another program", unit } = first;
  const stop = unit ? `Run \`systemctl disable --now ${unit}\`` : "Stop it,";
  const instead = KINDS.find((kind) => kind === program) ?? "none";
  throw new UserError(
    `${program} listens on port ${port}, which ${proxy} needs, so nothing was changed.\n${stop} and then this command again; or keep it, with --proxy ${instead}.`,
  );
}

/** Removes the blog from a proxy that is no longer used. An error in that proxy does not stop setup. */
function planLeaving(plan: Plan, proxy: ProxyKind, setup: Setup): void {
  const changes = createChanges(plan, proxy);
  const path = fileOf(proxy);
  const state = plan.files.stateOf(path, null);
  const why = `the proxy is not ${proxy}`;
  if (state === "edited")
    plan.advice.push(`${path} has been edited, so it is left; delete it if ${proxy} is not to serve the blog.`);
  else if (proxy === "nginx") changes.remove(path, why);
  else if (state !== "foreign") leaveCaddy(plan, changes, why);
  if (!changes.areDue() || !hasSystemd() || !isInstalled(proxy)) return;

  plan.step(`remove the blog from ${proxy}`, () => {
    mustRun("systemctl", "daemon-reload");
    const fault = isActive(proxy) ? (configurationError(proxy, CADDYFILE) ?? reloadError(proxy)) : undefined;
    if (fault !== undefined) plan.advice.push(`${proxy} could not be reloaded. Fix this, and reload it:\n${fault}`);
    markDone(proxy);
  });
  if (setup.proxy !== "none" && isEnabled(proxy) && !isActive(proxy))
    plan.advice.push(
      `At boot, ${proxy} may take the ports of ${setup.proxy}, unless you run: systemctl disable ${proxy}`,
    );
}

function leaveCaddy(plan: Plan, changes: Changes, why: string): void {
  const { isImported, isTakenOver } = readCaddy();
  const hasOwnDropIn = ["edited", "foreign"].includes(plan.files.stateOf(CADDY_DROP_IN, null));
  changes.remove(CADDY_DROP_IN, why);
  if (!isImported && !isTakenOver && !hasOwnDropIn) changes.remove(OUR_CADDYFILE, why);
  else if (existsSync(OUR_CADDYFILE)) {
    // Caddy would not start without a file that the owner's configuration names.
    const rest = isImported || isTakenOver ? "" : `import ${CADDYFILE}\n`;
    changes.write(OUR_CADDYFILE, `# Caddy does not serve the blog.\n${rest}`, `without the blog, as ${why}`);
  }
}

function readCaddy() {
  const theirs = existsSync(CADDYFILE) ? readFileSync(CADDYFILE, "utf8") : undefined;
  const isImported = /^\s*import\s+\S*Caddyfile\.inkhook/m.test(theirs ?? "");
  return { theirs, isImported, isTakenOver: !isImported && hasOwnCommand() };
}

type Caddy = ReturnType<typeof readCaddy>;

/**
 * Caddy's own file has no include folder and belongs to the owner. So our file imports it, and systemd starts Caddy
 * with ours.
 */
function planCaddy(
  plan: Plan,
  changes: Changes,
  facts: ServiceFacts,
  { theirs, isImported, isTakenOver }: Caddy,
): void {
  const block = deployFile("caddy/Caddyfile", facts);
  const text = theirs === undefined || isImported || isTakenOver ? block : `import ${CADDYFILE}\n\n${block}`;
  changes.write(OUR_CADDYFILE, text, `Caddy's configuration for ${facts.url}`);

  const dropIn = deployFile("setup/caddy.conf", facts, { caddyfile: OUR_CADDYFILE });
  if (isTakenOver)
    plan.advice.push(`Caddy has a unit of your own, so add this line to its configuration: import ${OUR_CADDYFILE}`);
  else if (isImported) changes.remove(CADDY_DROP_IN, `${CADDYFILE} imports the blog itself`);
  else changes.write(CADDY_DROP_IN, dropIn, `so that Caddy loads that beside ${CADDYFILE}`);
  if (!hasSystemd() && !isImported) plan.advice.push(`Start Caddy with: caddy run --config ${OUR_CADDYFILE}`);
}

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

function planNginx(plan: Plan, changes: Changes, { url }: Setup, facts: ServiceFacts): void {
  const text = deployFile("nginx/inkhook.conf", facts, { hasIpv6: existsSync("/proc/net/if_inet6") });
  changes.write(NGINX_FILE, text, `nginx's configuration for ${url}`);
  // certbot edits the file.
  if (url.startsWith("https:") && plan.files.stateOf(NGINX_FILE, text) !== "edited")
    plan.advice.push(
      `For HTTPS, run: apt install python3-certbot-nginx && certbot --nginx -d ${new URL(url).hostname}`,
    );
}
