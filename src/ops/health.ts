import { get } from "../remote/get.js";
import type { SitePaths } from "../support/paths.js";
import { SITE_MARK_HEADER, siteMark } from "../support/site-mark.js";

export async function askHealth(url: string, site: SitePaths) {
  const answer = await get(`${url}/-/health`, () => false, { timeoutMs: 10_000 });
  return { answer, isThisSite: "headers" in answer && answer.headers[SITE_MARK_HEADER] === siteMark(site) };
}
