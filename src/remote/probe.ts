import { codeOf, messageOf } from "../support/errors.js";
import { packageVersion } from "../support/paths.js";

const TIMEOUT_MS = 10_000;

export type Probed = { status: number; headers: Headers } | { code: string; message: string };

/** Makes one GET request, and returns its status and headers, or the error. */
export async function probe(url: string): Promise<Probed> {
  try {
    const headers = { "User-Agent": `Inkhook/${packageVersion()}`, Connection: "close" };
    const response = await fetch(url, { headers, redirect: "manual", signal: AbortSignal.timeout(TIMEOUT_MS) });
    await response.body?.cancel();
    return response;
  } catch (error) {
    const cause = error instanceof Error && error.cause ? error.cause : error;
    const isLate = error instanceof Error && error.name === "TimeoutError";
    return { code: isLate ? "ETIMEDOUT" : codeOf(cause), message: messageOf(cause) };
  }
}
