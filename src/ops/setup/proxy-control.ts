import { readProc } from "./listeners.js";
import { attempt, findUser, hasSystemd, mustRun, type Outcome, propertyOf } from "./machine.js";
import type { Setup } from "./record.js";

export type ProxyKind = Exclude<Setup["proxy"], "none">;

/** systemd waits forever for a Caddy that has rejected a reload. */
const timeout = 15_000;

/** Caddy opens logs and makes keys even to validate, so it runs with its service's user and variables. */
function runCaddy(...args: string[]): Outcome {
  const usual = findUser("caddy") ? "caddy" : "root";
  const user = hasSystemd() ? propertyOf("caddy", "User") || "root" : usual;
  const variables = readProc(`${propertyOf("caddy", "MainPID")}/environ`)
    .split("\0")
    .filter((pair) => /^(?!NOTIFY_SOCKET|PATH=|LD_)\w+=/.test(pair))
    .map((pair) => [pair.slice(0, pair.indexOf("=")), pair.slice(pair.indexOf("=") + 1)]);
  const env = Object.fromEntries(variables);
  return attempt("runuser", ["-u", user, "--", "caddy", ...args], { timeout, env });
}

/** After Caddy rejects a reload, systemd shows it as "reloading" and blocks further reloads until a load succeeds. */
function freeCaddy(): void {
  if (propertyOf("caddy", "ActiveState") !== "reloading") return;
  // This reloads the running configuration. A restart would stop the owner's other sites if their file has the error.
  runCaddy(
    "reload",
    "--config",
    `${findUser(propertyOf("caddy", "User") || "root")?.home}/.config/caddy/autosave.json`,
  );
}

function errorsIn(output: string): string {
  const lines = output.split("\n");
  const errors = lines.filter((line) => /^Error:|"level":"error"|\[emerg\]/.test(line));
  return [...new Set(errors.length > 0 ? errors : lines)].slice(-2).join("\n");
}

export function configurationError(proxy: ProxyKind, caddyfile: string): string | undefined {
  const { passed, output } =
    proxy === "caddy"
      ? runCaddy("validate", "--adapter", "caddyfile", "--config", caddyfile)
      : attempt("nginx", ["-t", "-q"], { timeout });
  return passed ? undefined : errorsIn(output);
}

export function reloadError(proxy: ProxyKind): string | undefined {
  mustRun("systemctl", "daemon-reload");
  if (proxy === "caddy") freeCaddy();
  const since = `--since=@${Date.now() / 1000}`;
  const { passed, output } = attempt("systemctl", ["reload-or-restart", proxy], { timeout });
  if (passed) return undefined;
  const log = attempt("journalctl", ["--quiet", "--no-pager", "--output=cat", since, "--unit", proxy]).output;
  if (proxy === "caddy") freeCaddy();
  return errorsIn(log || output);
}
