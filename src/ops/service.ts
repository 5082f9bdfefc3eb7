import { readFileSync } from "node:fs";
import nunjucks from "nunjucks";
import { PROGRAM, packaged } from "../support/paths.js";
import { shellQuote } from "../support/text.js";
import { decodePath } from "../support/urls.js";
import { type ProxyHost, proxyHosts } from "./proxy-hosts.js";
import { DEFAULT_NAME, folderOf, unitsOf } from "./setup/names.js";

/** The files of each kind, named as they are in deploy/KIND/ and when written. */
const FILES = {
  systemd: ["inkhook.service"],
  openrc: ["inkhook"],
  s6: ["run", "notification-fd"],
  nginx: ["inkhook.conf"],
  caddy: ["Caddyfile"],
  fail2ban: ["filter.d/inkhook.conf", "jail.d/inkhook.conf"],
};

export type ServiceKind = keyof typeof FILES;
export const SERVICE_KINDS = Object.keys(FILES);

export interface ServiceFacts {
  name: string;
  site: string;
  user: string;
  url: string | null;
  oldUrls?: string[];
  passUrl: boolean;
  port: number;
  accessLog: string;
}

const doubleQuote = (word: string) => (/^[\w@+=:,./-]+$/.test(word) ? word : `"${word.replace(/["\\]/g, "\\$&")}"`);

export function serviceFiles(kind: ServiceKind, facts: ServiceFacts): { name: string; text: string }[] {
  return FILES[kind].map((name) => ({
    name: name.replace("inkhook", unitsOf(facts.name).id),
    text: kind === "nginx" || kind === "caddy" ? proxyBlocks(kind, facts) : deployFile(`${kind}/${name}`, facts),
  }));
}

export const hostsOf = ({ url, oldUrls }: ServiceFacts): ProxyHost[] =>
  proxyHosts(url ?? "https://example.org", oldUrls);

export function proxyBlocks(
  kind: "nginx" | "caddy",
  facts: ServiceFacts,
  { hosts = hostsOf(facts), hasIpv6 = true } = {},
): string {
  const blocks = hosts.map((host) => {
    const { protocol, port } = new URL(host.origin);
    return deployFile(`${kind}/${FILES[kind][0]}`, facts, {
      ...host,
      hasIpv6,
      // For HTTPS, certbot adds its own `listen` to a server on port 80.
      publicPort: (protocol === "http:" && port) || 80,
      // nginx matches a location against the decoded path.
      decodedBases: [...new Set(host.bases.map(decodePath))],
    });
  });
  return blocks.join("\n");
}

export function serveCommand({ site, port, url, passUrl, accessLog }: ServiceFacts): string[] {
  const flags = ["--site", site, "--port", String(port), "--trust-proxy", "--access-log", accessLog];
  return [process.execPath, PROGRAM, "serve", ...flags, ...(url && passUrl ? ["--url", url] : [])];
}

export function deployFile(template: string, facts: ServiceFacts, more: object = {}): string {
  const environment = new nunjucks.Environment(null, { autoescape: false, trimBlocks: true, throwOnUndefined: true });
  const quoteAll = (quote: (word: string) => string) => (words: string | string[]) =>
    [words].flat().map(quote).join(" ");
  environment.addFilter("sh", quoteAll(shellQuote));
  for (const language of ["execline", "nginx"]) environment.addFilter(language, quoteAll(doubleQuote));
  environment.addFilter(
    "systemd",
    quoteAll((word) => doubleQuote(word).replace(/[%$]/g, "$&$&")),
  );

  environment.addFilter("systemdPath", (path: string) => path.replaceAll("%", "%%"));

  const context = {
    ...facts,
    node: process.execPath,
    program: PROGRAM,
    serve: serveCommand(facts).slice(1),
    isInTmp: /^(?:\/var)?\/tmp\//.test(facts.site),
    id: unitsOf(facts.name).id,
    folder: folderOf(facts.name),
    label: facts.name === DEFAULT_NAME ? "" : ` (${facts.name})`,
    ...more,
  };
  return environment.renderString(readFileSync(packaged("deploy", template), "utf8"), context);
}
