import { type Probed, probe } from "../remote/probe.js";
import type { SitePaths } from "../support/paths.js";
import { SITE_MARK_HEADER, siteMark } from "../support/site-mark.js";

/** Asks an address for `/-/health`, and tells whether it is this very site that answers. */
export async function askHealth(url: string, site: SitePaths): Promise<{ answer: Probed; isThisSite: boolean }> {
  const answer = await probe(`${url}/-/health`);
  return { answer, isThisSite: "headers" in answer && answer.headers.get(SITE_MARK_HEADER) === siteMark(site) };
}
