import type { Response } from "express";
import { codeOf, HttpError } from "../../support/errors.js";

/** Streams a file, with HEAD, Range and conditional requests. `headers` brings its type and its ETag. */
export function sendFile(response: Response, path: string, headers: Record<string, string>): Promise<void> {
  return new Promise((resolve, reject) => {
    const options = { headers, dotfiles: "allow", etag: false, lastModified: false, cacheControl: false } as const;
    response.sendFile(path, options, (error?: Error & { status?: number; headers?: Record<string, string> }) => {
      if (!error || response.headersSent || codeOf(error) === "ECONNABORTED") return resolve();
      if (error.status === 416) return reject(new HttpError(416, "That range is outside the file", error.headers));
      if (error.status === 412) return reject(new HttpError(412, "The file has changed"));
      reject(error.status === 404 ? new HttpError(404, "Not found") : error);
    });
  });
}
