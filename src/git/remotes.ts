import { resolve } from "node:path";
import { decodePath } from "../support/urls.js";
import { createClient } from "./client.js";

/** `host` excludes any password, and is null for a local path. */
export interface Remote {
  host: string | null;
  path: string;
  isHttp: boolean;
}

/** Parses the forms in git-push(1), "Git URLs". A relative path starts at the top of the clone. */
function parseRemote(url: string, top: string): Remote {
  const parsed = url.includes("://") ? URL.parse(url) : null;
  if (parsed) {
    const path = decodePath(parsed.pathname).replace(/^\/~/, "~");
    return {
      host: parsed.protocol === "file:" ? null : parsed.hostname,
      path,
      isHttp: /^https?:$/.test(parsed.protocol),
    };
  }
  const [, host, path] = /^(?:[^/@]*@)?([^/:]+):(.*)$/s.exec(url) ?? [];
  return host && path ? { host, path, isHttp: false } : { host: null, path: resolve(top, url), isHttp: false };
}

/** Returns the push remotes of the clone that contains this folder, or none if there is no clone or git. */
export function pushRemotes(folder: string): Promise<Remote[]> {
  return createClient({ folder })
    .use(async (git) => {
      const top = await git.revparse(["--show-toplevel"]);
      // `getRemotes` keeps only the last push URL of a remote, and cuts a path at a space.
      const output = await git.raw(["remote", "--verbose"]);
      return [...output.matchAll(/\t(.+?)\/* \(push\)$/gm)].map(([, url = ""]) => parseRemote(url, top));
    })
    .catch(() => []);
}
