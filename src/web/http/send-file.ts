import { once } from "node:events";
import { pipeline } from "node:stream/promises";
import type { Request, Response } from "express";
import { codeOf, HttpError } from "../../support/errors.js";
import { failsPrecondition, httpDate, isUnchanged, mayResume, type Version } from "./conditions.js";

const READER_LEFT = ["ERR_STREAM_PREMATURE_CLOSE", "ERR_STREAM_UNABLE_TO_PIPE", "ERR_STREAM_DESTROYED"];

export interface Download extends Version {
  size: number;
  /** Reads from `start` up to but excluding `end`. */
  read(start: number, end: number): AsyncIterable<Buffer> | Iterable<Buffer>;
}

/** Returns null for the whole file, which is also the answer to several ranges or a malformed one. */
function rangeOf(request: Request, file: Download): { start: number; end: number } | null {
  const { range = "" } = request.headers;
  if (request.method !== "GET" || !/^ *bytes=/i.test(range) || !mayResume(request.headers, file)) return null;
  // RFC 9110, section 14.1.2: a suffix longer than the file means the whole file.
  if (file.size > 0 && Number(/^ *bytes= *-(\d+) *$/i.exec(range)?.[1]) > file.size)
    return { start: 0, end: file.size };
  const ranges = request.range(file.size, { combine: true });
  if (ranges === -1)
    throw new HttpError(416, "That range is outside the file", { "Content-Range": `bytes */${file.size}` });
  const [only] = typeof ranges === "object" && ranges.length === 1 ? ranges : [];
  return only ? { start: only.start, end: only.end + 1 } : null;
}

/** Streams a file, and supports HEAD, Range and conditional requests. `headers` must include its type. */
export async function sendFile(
  request: Request,
  response: Response,
  file: Download,
  headers: Record<string, string>,
): Promise<void> {
  if (failsPrecondition(request.headers, file)) throw new HttpError(412, "The file has changed");
  const { "Content-Type": type, ...rest } = headers;
  const described = {
    ...rest,
    "Accept-Ranges": "bytes",
    ETag: `"${file.tag}"`,
    ...(file.modifiedAt > 0 && { "Last-Modified": httpDate(file.modifiedAt) }),
  };
  if (isUnchanged(request.headers, file)) return void response.writeHead(304, described).end();

  const range = rangeOf(request, file);
  const { start, end } = range ?? { start: 0, end: file.size };
  const writeHead = () =>
    response.writeHead(range ? 206 : 200, {
      ...described,
      "Content-Type": type,
      "Content-Length": end - start,
      ...(range && { "Content-Range": `bytes ${start}-${end - 1}/${file.size}` }),
    });
  if (request.method === "HEAD" || start === end) return void writeHead().end();

  async function* body(): AsyncGenerator<Buffer> {
    let left = end - start;
    for await (const chunk of file.read(start, end)) {
      left -= chunk.length;
      yield chunk;
    }
    if (left !== 0) throw new Error("The file's size differs from the recorded size");
  }
  // A pipelined response is never notified of a closed connection, so it opens nothing until it starts.
  if (!response.socket) await once(response, "socket");
  // A failure to open the file can still be answered with a status.
  const chunks = body();
  const first = await chunks.next();
  try {
    writeHead().write(first.value);
    await pipeline(chunks, response);
  } catch (error) {
    if (!READER_LEFT.includes(codeOf(error))) throw error;
  } finally {
    await chunks.return(undefined);
  }
}
