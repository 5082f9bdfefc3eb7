import { PassThrough, type Readable } from "node:stream";
import type { SnapshotFile } from "../content/snapshot.js";
import { finished, type Git, GitError } from "./run.js";

/** Reads many blobs through one `git cat-file --batch`. */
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

/** The stream fails, rather than ends, when git does. */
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
