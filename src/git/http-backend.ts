import { finished, type Readable } from "node:stream";
import { GitError } from "./errors.js";
import type { Git } from "./run.js";

export interface GitRequest {
  method: string;
  /** `/info/refs`, `/git-upload-pack` or `/git-receive-pack`. */
  path: string;
  query: string;
  user: string;
  contentType: string;
  contentEncoding: string;
  protocol: string;
  body: Readable;
}

export interface GitResponse {
  status: number;
  headers: Record<string, string>;
  body: Readable;
}

export type GitBackend = (request: GitRequest) => Promise<GitResponse>;

/** Speaks CGI (RFC 3875) to `git http-backend`. Both bodies stream. */
export function createGitBackend(git: Git, repository: string): GitBackend {
  return (request) => {
    // With no CONTENT_LENGTH git reads to the end of its input, which is what a chunked push needs.
    const child = git.start(["http-backend"], {
      GIT_PROJECT_ROOT: repository,
      GIT_HTTP_EXPORT_ALL: "1",
      REQUEST_METHOD: request.method,
      PATH_INFO: request.path,
      QUERY_STRING: request.query,
      REMOTE_USER: request.user,
      // The reflog then names the key, whatever the server's environment says.
      GIT_COMMITTER_NAME: request.user,
      CONTENT_TYPE: request.contentType,
      HTTP_CONTENT_ENCODING: request.contentEncoding,
      HTTP_GIT_PROTOCOL: request.protocol,
    });
    request.body.pipe(child.stdin);
    // Unlike an event listener, this also detects a client that disconnected while its key was being checked.
    finished(request.body, () => child.stdin.end());
    child.stderr.resume();

    return new Promise((resolve, reject) => {
      let head = Buffer.alloc(0);
      const readHead = (chunk: Buffer) => {
        head = Buffer.concat([head, chunk]);
        const end = head.indexOf("\r\n\r\n");
        if (end === -1) return;
        child.stdout
          .off("data", readHead)
          .pause()
          .unshift(head.subarray(end + 4));
        const lines = head.toString("latin1", 0, end).split("\r\n");
        const { Status = "200", ...headers } = Object.fromEntries(lines.map((line) => line.split(/: (.*)/)));
        resolve({ status: Number.parseInt(Status, 10), headers, body: child.stdout });
      };
      child.stdout.on("data", readHead).on("error", reject);
      child.on("error", reject);
      child.on("close", () => reject(new GitError("git http-backend did not respond")));
    });
  };
}
