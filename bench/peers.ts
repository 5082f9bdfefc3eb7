import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { freePort, medianOf, run, start, timed, untilServing } from "./processes.js";

export function writeInto(folder: string, files: Record<string, string | Buffer>): void {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
}

/** Milliseconds for Hugo to rebuild the posts with bare templates: what a push costs with Hugo behind a hook. */
export function hugoRebuild(folder: string, content: string, times: number): Promise<number> {
  writeInto(folder, {
    "config.toml":
      'baseURL = "http://localhost/"\ntitle = "Blog"\n[services.rss]\nlimit = 20\n[markup.goldmark.renderer]\nunsafe = true\n',
    "layouts/_default/single.html": "<!doctype html><title>{{ .Title }}</title><h1>{{ .Title }}</h1>{{ .Content }}",
    "layouts/_default/list.html":
      '<!doctype html><title>{{ .Title }}</title>{{ range .Pages }}<a href="{{ .RelPermalink }}">{{ .Title }}</a>{{ end }}',
  });
  symlinkSync(content, join(folder, "content"));
  return medianOf(times, () => timed(() => run("hugo", ["--quiet"], { cwd: folder })));
}

/** Milliseconds for markdown-it and highlight.js alone to render the posts, in two new processes. */
export function bareRendering(content: string, times: number): Promise<number> {
  const script = fileURLToPath(new URL("bare-renderer.js", import.meta.url));
  const render = (half: string) => run(process.execPath, [script, content, half]);
  return medianOf(times, () => timed(() => Promise.all(["0", "1"].map(render))));
}

/** One worker, as Inkhook has one process. It serves `folder`/www twice: gzipping at Inkhook's level, and from .gz files. */
export async function startNginx(folder: string) {
  const onTheFly = await freePort();
  const precompressed = await freePort();
  const temporary = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map(
    (kind) => `${kind}_temp_path ${folder}/${kind};`,
  );
  writeInto(folder, {
    "nginx.conf": `daemon off; master_process off; pid ${folder}/pid; events {}
      http {
        ${temporary.join(" ")} access_log off; sendfile on; tcp_nopush on; keepalive_requests 1000000;
        types { text/html html; } root ${folder}/www;
        server { listen 127.0.0.1:${onTheFly}; gzip on; gzip_comp_level 6; }
        server { listen 127.0.0.1:${precompressed}; gzip_static on; }
      }`,
  });
  const { stop } = start("/usr/sbin/nginx", ["-e", "stderr", "-c", join(folder, "nginx.conf")]);
  await untilServing(`http://127.0.0.1:${onTheFly}/`);
  return { stop, onTheFly: `http://127.0.0.1:${onTheFly}`, precompressed: `http://127.0.0.1:${precompressed}` };
}

/** node:http answering every request with the response that `url` gives, headers included. */
export async function startBareNode(url: string) {
  const port = await freePort();
  const { stop } = start(process.execPath, [
    fileURLToPath(new URL("bare-server.js", import.meta.url)),
    url,
    String(port),
  ]);
  await untilServing(`http://127.0.0.1:${port}/`);
  return { stop, url: `http://127.0.0.1:${port}` };
}
