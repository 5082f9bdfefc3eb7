import { type Probed, probe } from "../remote/probe.js";
import type { SitePaths } from "../support/paths.js";
import { SITE_MARK_HEADER, siteMark } from "../support/site-mark.js";

/** Requests `/-/health` at a URL, and checks whether this site responded. */
export async function askHealth(url: string, site: SitePaths): Promise<{ answer: Probed; isThisSite: boolean }> {
  const answer = await probe(`${url}/-/health`);
  return { answer, isThisSite: "headers" in answer && answer.headers.get(SITE_MARK_HEADER) === siteMark(site) };
}
