import { existsSync } from "node:fs";
import { UserError } from "../../support/errors.js";
import { proxyHosts } from "../proxy-hosts.js";
import { CADDYFILE, type Caddy, caddyFileOf, leaveCaddy, OUR_CADDYFILE, planCaddy, readCaddy } from "./caddy-steps.js";
import { listenersOn } from "./listeners.js";
import { hasSystemd, isActive, isEnabled, isInstalled, mustRun } from "./machine.js";
import { nginxFilesOf, planNginx } from "./nginx-steps.js";
import { markDone } from "./pending.js";
import type { Plan } from "./plan.js";
import { createChanges, editsOfPort } from "./proxy-changes.js";
import { configurationError, type ProxyKind, reloadError } from "./proxy-control.js";
import type { Setup } from "./record.js";

const KINDS = ["caddy", "nginx"] as const;

const filesOf = (plan: Plan, proxy: ProxyKind, setup: Setup) =>
  proxy === "caddy" ? [caddyFileOf(setup)] : nginxFilesOf(plan, setup);
const servedBy = (proxy: ProxyKind, sites: Setup[]) => sites.filter((site) => site.proxy === proxy);

/** Prefers a running proxy to an installed one, and Caddy to nginx, because Caddy needs no certbot. */
export function usualProxy(): Setup["proxy"] {
  return KINDS.find(isActive) ?? KINDS.find(isInstalled) ?? "caddy";
}

export function planProxy(plan: Plan, setup: Setup, before: Setup | undefined, others: Setup[]): void {
  const { proxy, url, oldUrls = [], port } = setup;
  if (proxy === "none") {
    const urls = [url, ...oldUrls].join(" and ");
    plan.advice.push(`Have your proxy pass ${urls} to http://127.0.0.1:${port}, with Host and X-Forwarded-For.`);
  } else planChosen(plan, proxy, setup, before?.port ?? port, others);
  for (const other of KINDS) if (other !== proxy) planLeaving(plan, other, setup, others, `the proxy is not ${other}`);
}

export function planProxyRemoval(plan: Plan, setup: Setup, others: Setup[]): void {
  for (const proxy of KINDS) planLeaving(plan, proxy, { ...setup, proxy: "none" }, others, "the site is removed");
}

function planChosen(plan: Plan, proxy: ProxyKind, setup: Setup, formerPort: number, others: Setup[]): void {
  if (Number(new URL(setup.url).port) === setup.port)
    throw new UserError(
      `${proxy} and Inkhook cannot both listen on port ${setup.port}; give Inkhook another with --port, or give --proxy none`,
    );
  for (const path of filesOf(plan, proxy, setup)) plan.requireEdits(path, editsOfPort(path, formerPort, setup.port));
  const changes = createChanges(plan, proxy);
  const caddy = proxy === "caddy" ? readCaddy() : undefined;
  if (caddy) planCaddy(plan, changes, setup, servedBy(proxy, others), caddy);
  else planNginx(plan, changes, setup);
  if (!isInstalled(proxy)) {
    plan.advice.push(`Nothing answers at ${setup.url} until you run: apt install ${proxy} && inkhook setup`);
    return;
  }

  const loads = hasSystemd() && !caddy?.isTakenOver;
  // A new port needs a reload even if the owner edited the file instead of setup.
  if (changes.areDue() || (loads && (formerPort !== setup.port || !isActive(proxy)))) {
    const ports = proxyHosts(setup.url, setup.oldUrls).flatMap(({ origin }) => portsOf(origin, caddy));
    if (loads) for (const port of new Set(ports)) requirePort(proxy, port);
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

/** Estimates the ports that the proxy will listen on. */
function portsOf(url: string, caddy: Caddy | undefined): number[] {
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
function planLeaving(plan: Plan, proxy: ProxyKind, setup: Setup, sites: Setup[], why: string): void {
  const changes = createChanges(plan, proxy);
  const others = servedBy(proxy, sites);
  const files = filesOf(plan, proxy, setup);
  // The proxy's unfinished work is then another site's.
  if (others.length > 0 && !files.some(existsSync)) return;
  for (const path of files) {
    if (plan.files.stateOf(path, null) === "edited")
      plan.advice.push(
        `${path} has been edited, so it is left. If ${proxy} is not to serve ${setup.url}, take the site out of it and reload ${proxy}.`,
      );
    if (proxy === "nginx") changes.remove(path, why);
  }
  if (proxy === "caddy") leaveCaddy(plan, changes, setup, others, why);
  if (!changes.areDue() || !hasSystemd() || !isInstalled(proxy)) return;

  plan.step(`remove the blog from ${proxy}`, () => {
    mustRun("systemctl", "daemon-reload");
    const caddyfile = existsSync(OUR_CADDYFILE) && !readCaddy().isImported ? OUR_CADDYFILE : CADDYFILE;
    const fault = isActive(proxy) ? (configurationError(proxy, caddyfile) ?? reloadError(proxy)) : undefined;
    if (fault !== undefined) plan.advice.push(`${proxy} could not be reloaded. Fix this, and reload it:\n${fault}`);
    markDone(proxy);
  });
  if (setup.proxy !== "none" && isEnabled(proxy) && !isActive(proxy))
    plan.advice.push(
      `At boot, ${proxy} may take the ports of ${setup.proxy}, unless you run: systemctl disable ${proxy}`,
    );
}
