/** A failure that the user can fix. Its message gives the cause and the fix, and is shown without a stack trace. */
export class UserError extends Error {}

export function messageOf(error: unknown): string {
  return typeof error === "object" && error !== null && "message" in error ? String(error.message) : String(error);
}

export function codeOf(error: unknown): string {
  return typeof error === "object" && error !== null && "code" in error ? String(error.code) : "";
}

export const DISK_FULL = "the disk is full; free some space";

export function isDiskFull(error: unknown): boolean {
  return ["ENOSPC", "EDQUOT", "EFBIG", "SQLITE_FULL"].includes(codeOf(error));
}

export function causeOf(error: unknown): string {
  return isDiskFull(error) ? DISK_FULL : messageOf(error);
}

/** Whether a system call or an allocation failed, which is never an error in the content. */
export function isSystemError(error: unknown): boolean {
  return /^E[A-Z]+$/.test(codeOf(error)) || /allocation failed|failed to allocate/i.test(messageOf(error));
}

/** Rejects a request. The message is sent to the client as one line. */
export class HttpError extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly headers: Record<string, string> = {},
  ) {
    super(message);
  }
}

export function tooManyRequests(seconds: number): HttpError {
  return new HttpError(429, `Too many requests; try again in ${seconds} s`, { "Retry-After": String(seconds) });
}

/** Returns `fallback` if `work` throws. */
export function orElse<T>(fallback: T, work: () => T): T {
  try {
    return work();
  } catch {
    return fallback;
  }
}

export const succeeds = (work: () => unknown): boolean =>
  orElse(false, () => {
    work();
    return true;
  });
