import type { Fetched } from "../../remote/client.js";
import { codeOf } from "../../support/errors.js";
import type { SitePaths } from "../../support/paths.js";
import { SITE_MARK_HEADER } from "../../support/site-mark.js";
import { askHealth } from "../health.js";
import { ok, problem, type Result, warning } from "./result.js";

/** Checks that the public URL reaches this server, which listens at `local`. */
export async function checkAddress(
  site: SitePaths,
  url: string,
  local: string | undefined,
  proxy = "the proxy",
): Promise<Result[]> {
  if (!url) return [warning("the site has no public address", "set `url` in inkhook.toml, or give `serve` --url")];
  if (!local) return [warning(`${url} was not checked`, "start the server first")];
  const { answer, isThisSite } = await askHealth(url, site);
  if (isThisSite) return [ok(`${url} reaches this server`)];
  const [found, fix] = diagnose(answer, new URL(url), local, proxy);
  return [problem(`${url} ${found}`, fix)];
}

function diagnose(
  answer: Fetched | Error,
  { hostname, port, protocol }: URL,
  local: string,
  proxy: string,
): [found: string, fix: string] {
  const dns = `point the A and AAAA records of ${hostname} at this machine`;
  const passOn = `have ${proxy} pass it to ${local}`;
  if ("status" in answer) {
    const { status, headers } = answer;
    if (headers[SITE_MARK_HEADER]) return ["reaches another Inkhook site", `${dns}, and ${passOn}`];
    if (headers.location)
      return [`redirects to ${headers.location}`, "set the site's URL to the target of the redirect"];
    if (status >= 502 && status <= 504) return [`reaches a proxy, but not the server behind it (${status})`, passOn];
    return [`is answered by another program (${status})`, `${dns}, and ${passOn}`];
  }
  const code = codeOf(answer);
  const ports = port || (protocol === "https:" ? "80 and 443" : "80");
  if (/ENOTFOUND|EAI_/.test(code)) return ["has no address in DNS", dns];
  if (/CERT|TLS|SSL|SIGNATURE|ISSUER/.test(code))
    return [
      `has no valid certificate (${code})`,
      `${dns}, and open port ${ports}; the log of ${proxy} shows why it has none`,
    ];
  if (code === "ECONNREFUSED") return ["refuses the connection", `start ${proxy}, and ${dns}`];
  return [
    `does not answer (${code || answer.message})`,
    `${dns}, and open port ${ports}; if the server is behind a router, also test from outside your network`,
  ];
}
