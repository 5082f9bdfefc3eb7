import { createReadStream, existsSync, readFileSync, statSync } from "node:fs";
import { homedir } from "node:os";
import { basename, join } from "node:path";
import { type Readable, Transform } from "node:stream";
import { type Command, Option } from "commander";
import { decodeText } from "../content/decode.js";
import { parseToml } from "../content/front-matter/toml.js";
import { type Account, createPasteClient } from "../paste/client.js";
import { messageOf, UserError } from "../support/errors.js";
import { formatSize } from "../support/sizes.js";
import { isWebUrl } from "../support/urls.js";
import { note } from "./shared.js";

interface PasteFlags {
  expires?: string;
  once?: boolean;
  name?: string;
  replace?: boolean;
  list?: boolean;
  delete?: string;
}

function account(): Account {
  const file = join(process.env.XDG_CONFIG_HOME || join(homedir(), ".config"), "inkhook", "config.toml");
  let saved: Record<string, unknown> = {};
  try {
    if (existsSync(file)) saved = parseToml(decodeText(readFileSync(file)).text);
  } catch (error) {
    throw new UserError(`${file}: ${messageOf(error)}`);
  }
  const url = String(process.env.INKHOOK_URL ?? saved.url ?? "").trim();
  const key = String(process.env.INKHOOK_KEY ?? saved.key ?? "").trim();
  if (!url || !key)
    throw new UserError(`set INKHOOK_URL and INKHOOK_KEY, or write url = "https://…" and key = "ink_…" in ${file}`);
  if (!isWebUrl(url)) throw new UserError("the paste URL must be a full URL, such as https://example.org");
  if (!/^[!-~]+$/.test(key)) throw new UserError("the key has a space or a stray character in it; copy it again");
  return { url, key };
}

function withProgress(input: Readable, total: number | null): Readable {
  if (!process.stderr.isTTY) return input;
  let sent = 0;
  let drawnAt = 0;
  const meter = new Transform({
    transform(chunk: Buffer, _, pass) {
      sent += chunk.length;
      if (Date.now() - drawnAt > 100) {
        drawnAt = Date.now();
        const bar = total
          ? `[${"#".repeat(Math.round((30 * sent) / total)).padEnd(30)}] ${Math.round((100 * sent) / total)}% `
          : "";
        process.stderr.write(`\r\x1b[K${bar}${formatSize(sent)}`);
      }
      pass(null, chunk);
    },
  });
  return input.on("error", (error) => meter.destroy(error)).pipe(meter);
}

async function paste(files: string[], flags: PasteFlags, command: Command): Promise<void> {
  if ((flags.list || flags.delete) && files.length > 0) command.error("error: --list and --delete take no files");
  if (flags.name && files.length > 1) command.error("error: --name can be used with only one file");
  if (flags.replace && !flags.name) command.error("error: --replace needs --name");
  const client = createPasteClient(account());
  if (flags.delete) return note((await client.remove(flags.delete)).trim());
  if (flags.list) {
    for await (const page of client.list()) process.stdout.write(page);
    return;
  }

  const inputs = (files.length > 0 ? files : ["-"]).map((file) => {
    const stats = file === "-" ? undefined : statSync(file, { throwIfNoEntry: false });
    if (file !== "-" && (!stats || stats.isDirectory())) throw new UserError(`${file} is not a file`);
    // Files under /proc have content but no size.
    return { file, size: stats?.isFile() && stats.size > 0 ? stats.size : null };
  });
  for (const { file, size } of inputs) {
    if (file === "-" && process.stdin.isTTY) note("Type the paste, then press Ctrl-D.");
    const input = file === "-" ? process.stdin : createReadStream(file, size ? { end: size - 1 } : {});
    const body = file === "-" && process.stdin.isTTY ? input : withProgress(input, size);
    const url = await client
      .upload({ ...flags, body, size, originalName: file === "-" ? null : basename(file) })
      .finally(() => {
        if (process.stderr.isTTY) process.stderr.write("\r\x1b[K");
      });
    process.stdout.write(url);
  }
}

export function define(command: Command): void {
  command
    .description(
      "Uploads files, or stdin, and prints their URLs. It reads INKHOOK_URL and INKHOOK_KEY, or else `url` and `key` in ~/.config/inkhook/config.toml.",
    )
    .argument("[FILE...]")
    .option("--expires <TIME>", "delete the paste after this time: 30s, 10min, 2h, 3d, 1w")
    .option("--once", "delete the paste after it is first read")
    .option("--name <NAME>", "the name of the paste")
    .option("--replace", "replace the paste that has that name")
    .addOption(new Option("--list", "list the pastes").conflicts("delete"))
    .option("--delete <NAME>", "delete a paste, by name or URL")
    .action(paste);
}
