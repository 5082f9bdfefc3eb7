import { PassThrough, type Readable } from "node:stream";
import type { SnapshotFile } from "../content/snapshot.js";
import { MB } from "../support/sizes.js";
import { GitError } from "./errors.js";
import { finished, type Git } from "./run.js";

export async function* readBlobs(git: Git, files: SnapshotFile[]): AsyncGenerator<[SnapshotFile, Buffer]> {
  if (files.length === 0) return;
  const child = git.start(["cat-file", "--batch", "--buffer"]);
  const done = finished(child);
  done.catch(() => {});
  child.stdin.end(files.map(({ hash }) => `${hash}\n`).join(""));

  let chunks: Buffer[] = [];
  let held = 0;
  let at = 0;
  try {
    for await (const chunk of child.stdout as AsyncIterable<Buffer>) {
      chunks.push(chunk);
      held += chunk.length;
      for (let file = files[at]; file; file = files[at]) {
        const header = `${file.hash} blob ${file.size}\n`;
        const end = header.length + file.size + 1;
        if (held < end) break;
        const bytes = chunks.length === 1 && chunks[0] ? chunks[0] : Buffer.concat(chunks);
        if (bytes.toString("latin1", 0, header.length) !== header) throw new GitError(`git cannot read ${file.path}`);
        chunks = [bytes.subarray(end)];
        held -= end;
        at += 1;
        yield [file, bytes.subarray(header.length, end - 1)];
      }
    }
    await done;
    if (at < files.length) throw new GitError(`git cannot read ${files[at]?.path}`);
  } finally {
    child.kill();
  }
}

const MAX_BUFFERED_BYTES = 4 * MB;

/** Reads blobs of unknown size. Returns undefined if one is missing or they are too large to keep in memory. */
export async function readSmallBlobs(git: Git, wanted: Promise<string[]>): Promise<Map<string, Buffer> | undefined> {
  const child = git.start(["cat-file", "--batch", "--buffer"]);
  finished(child).catch(() => {});
  const hashes = await wanted;
  child.stdin.end(hashes.map((hash) => `${hash}\n`).join(""));
  const chunks: Buffer[] = [];
  let held = 0;
  for await (const chunk of child.stdout as AsyncIterable<Buffer>) {
    held += chunk.length;
    if (held > MAX_BUFFERED_BYTES) return void child.kill();
    chunks.push(chunk);
  }
  const output = Buffer.concat(chunks);
  const blobs = new Map<string, Buffer>();
  let at = 0;
  for (const hash of hashes) {
    const start = output.indexOf("\n", at) + 1;
    const end = start + Number(/ blob (\d+)\n$/.exec(output.toString("latin1", at, start))?.[1]);
    if (!(end < output.length)) return undefined;
    blobs.set(hash, output.subarray(start, end));
    at = end + 1;
  }
  return blobs;
}

/** If git fails, the stream emits an error instead of ending. */
export function streamBlob(git: Git, hash: string): Readable {
  const child = git.start(["cat-file", "blob", hash]);
  const stream = new PassThrough();
  child.stdin.end();
  child.stdout.pipe(stream, { end: false });
  stream.on("close", () => child.stdout.destroy());
  finished(child).then(
    () => stream.end(),
    (error) => stream.destroy(error),
  );
  return stream;
}
