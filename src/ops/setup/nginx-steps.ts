import { existsSync } from "node:fs";
import type { ProxyHost } from "../proxy-hosts.js";
import { hostsOf, proxyBlocks } from "../service.js";
import { factsOf } from "./facts.js";
import { unitsOf } from "./names.js";
import type { Plan } from "./plan.js";
import { type Changes, withoutComments } from "./proxy-changes.js";
import type { Setup } from "./record.js";

const stemOf = ({ name }: Setup) => `/etc/nginx/conf.d/${unitsOf(name).id}`;

/** The site's main file, and those that setup has written for its other host names. */
export const nginxFilesOf = (plan: Plan, setup: Setup): string[] => [
  `${stemOf(setup)}.conf`,
  ...plan.files.paths().filter((path) => path.startsWith(`${stemOf(setup)}_`)),
];

const serverNamesIn = (path: string): string[] =>
  [...withoutComments(path).matchAll(/\bserver_name\s+([^;]+)/g)].flatMap(([, names = ""]) => names.split(/\s+/));

/**
 * certbot edits the file of each name that it certifies, and setup then leaves that file alone. So each host name has a
 * file of its own, and a new address can be added without touching the old one's certificate.
 */
export function planNginx(plan: Plan, changes: Changes, setup: Setup): void {
  const facts = factsOf(setup);
  const hosts = hostsOf(facts);
  const files = nginxFilesOf(plan, setup);
  const main = `${stemOf(setup)}.conf`;
  const namesHost = (path: string, { hostname }: ProxyHost) => serverNamesIn(path).includes(hostname);

  function fileFor(host: ProxyHost): string {
    const edited = files.find((path) => plan.isOwners(path) && namesHost(path, host));
    if (edited) return edited;
    const own = `${stemOf(setup)}_${host.hostname.replace(/[^\w.-]/g, "-")}.conf`;
    // An edited main file that names no old host may serve the site by a wildcard.
    const isMainTaken = plan.isOwners(main) && (files.includes(own) || hosts.some((other) => namesHost(main, other)));
    return host.isOld || isMainTaken ? own : main;
  }

  const wanted = new Map(hosts.map((host) => [fileFor(host), host]));
  const hasIpv6 = existsSync("/proc/net/if_inet6");
  for (const [path, host] of wanted) {
    const text = proxyBlocks("nginx", facts, { hosts: [host], hasIpv6 });
    changes.write(path, text, `nginx's configuration for ${host.isOld ? `the old address ${host.origin}` : setup.url}`);
    if (host.origin.startsWith("https:") && plan.files.stateOf(path, text) !== "edited")
      plan.advice.push(`For HTTPS, run: apt install python3-certbot-nginx && certbot --nginx -d ${host.hostname}`);
  }
  for (const path of files.filter((path) => !wanted.has(path))) {
    changes.remove(path, "no address needs it");
    if (plan.files.stateOf(path, null) === "edited")
      plan.advice.push(`${path} has been edited, so it is left; delete it if nginx is not to serve its address.`);
  }
}
