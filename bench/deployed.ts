import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import type { Site } from "./inkhook.js";
import { ratesInTurns } from "./load.js";
import { typicalPost } from "./pages.js";
import { writeInto } from "./peers.js";
import { freePort, run, start } from "./processes.js";
import { against, type Figures, rate } from "./table.js";

/** One Caddy with TLS, as a proxy to the server and as the server of the exported files. */
export async function measureDeployed(site: Site): Promise<Figures> {
  const folder = join(site.folder, "caddy");
  const page = await typicalPost(site);
  const proxy = `https://localhost:${await freePort()}`;
  const files = `https://localhost:${await freePort()}`;
  const common = "bind 127.0.0.1\n tls internal";
  writeInto(folder, {
    Caddyfile: `{\n admin off\n skip_install_trust\n auto_https disable_redirects\n storage file_system ${folder}\n}
      ${proxy} {\n ${common}\n reverse_proxy ${new URL(site.url).host}\n}
      ${files} {\n ${common}\n root * ${folder}/www\n file_server {\n precompressed gzip\n }\n}\n`,
  });
  await site.cli("export", join(folder, "www"), "--url", files);
  const caddy = start("caddy", ["run"], { cwd: folder, env: { ...process.env, XDG_CONFIG_HOME: folder } });
  await setTimeout(1000);
  await run("curl", ["-ksSf", "-o", "/dev/null", "--retry", "10", "--retry-all-errors", proxy]);
  const [proxied = 0, exported = 0] = await ratesInTurns([proxy + page, files + page]);
  await caddy.stop();
  return {
    "A page through Caddy with TLS, against Caddy serving the exported files": against(rate, proxied, exported),
  };
}
