import { readFileSync } from "node:fs";
import nunjucks from "nunjucks";
import { PROGRAM, packaged } from "../support/paths.js";
import { shellQuote } from "../support/text.js";
import { addressOf, decodePath } from "../support/urls.js";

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
  site: string;
  user: string;
  url: string | null;
  passUrl: boolean;
  port: number;
  accessLog: string;
}

const doubleQuote = (word: string) => (/^[\w@+=:,./-]+$/.test(word) ? word : `"${word.replace(/["\\]/g, "\\$&")}"`);

export function serviceFiles(kind: ServiceKind, facts: ServiceFacts): { name: string; text: string }[] {
  return FILES[kind].map((name) => ({ name, text: deployFile(`${kind}/${name}`, facts) }));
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

  const address = new URL(facts.url ?? "https://example.org");
  const { base } = addressOf(address.href);
  const context = {
    ...facts,
    node: process.execPath,
    program: PROGRAM,
    serve: serveCommand(facts).slice(1),
    isInTmp: /^(?:\/var)?\/tmp\//.test(facts.site),
    hasIpv6: true,
    origin: address.origin,
    hostname: address.hostname,
    // For HTTPS, certbot adds its own `listen` to a server on port 80.
    publicPort: (address.protocol === "http:" && address.port) || 80,
    base,
    // nginx matches a location against the decoded path.
    decodedBase: decodePath(base),
    ...more,
  };
  return environment.renderString(readFileSync(packaged("deploy", template), "utf8"), context);
}
