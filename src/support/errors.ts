/** A failure that the user can mend. Its message names the cause and the fix, and is shown without a stack. */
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

/** A failure in words for the user. */
export function causeOf(error: unknown): string {
  return isDiskFull(error) ? DISK_FULL : messageOf(error);
}

/** A failed system call or allocation, which says nothing about the input in hand. */
export function isMachineTrouble(error: unknown): boolean {
  return /^E[A-Z]+$/.test(codeOf(error)) || /allocation failed|failed to allocate/i.test(messageOf(error));
}

/** A request that is refused. The message is the one line that its client reads. */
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
