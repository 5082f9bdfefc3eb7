import { randomBytes } from "node:crypto";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { PROGRAM, type Site } from "./inkhook.js";
import { median, medianOf, run, timed } from "./processes.js";
import { against, type Figures, time } from "./table.js";

/** Times whole commands, as their user waits for them. */
export async function measureCommands(site: Site): Promise<Figures> {
  const help: number[] = [];
  const bareNode: number[] = [];
  while (help.length < 21) {
    help.push(await timed(() => run(process.execPath, [PROGRAM, "--help"])));
    bareNode.push(await timed(() => run(process.execPath, ["-e", "0"])));
  }

  const key = await site.addKey("curl", "paste");
  const file = join(site.folder, "paste.bin");
  const upload = (bytes: number) =>
    medianOf(7, () => {
      writeFileSync(file, randomBytes(bytes));
      return timed(() => run("curl", ["-q", "-sSf", "-u", `:${key}`, "-F", `file=@${file}`, `${site.url}/paste`]));
    });

  return {
    "`inkhook --help`, against bare Node": against(time, median(help), median(bareNode)),
    "`inkhook status`": time(await medianOf(7, () => timed(() => site.cli("status")))),
    "A paste of 1 KB with curl": time(await upload(1024)),
    "A paste of 50 MB with curl": time(await upload(50 * 2 ** 20)),
  };
}
