import { once } from "node:events";
import { createRequire } from "node:module";
import type { AddressInfo, Server } from "node:net";
import { join } from "node:path";
import type { Readable } from "node:stream";
import { setTimeout } from "node:timers/promises";
import type { Site } from "./inkhook.js";
import { readersDuring } from "./load.js";
import { pathsOf } from "./pages.js";
import { writeInto } from "./peers.js";
import { peakMb, timed } from "./processes.js";
import { type Figures, megabytes, time } from "./table.js";

const RECIPIENTS = 10_000;

const { SMTPServer } = createRequire(import.meta.url)("smtp-server") as {
  SMTPServer: new (options: object) => { listen(port: number, host: string): Server; close(): void };
};

/** One post to many subscribers, as fast as a mail server on loopback takes it, while readers are served. */
export async function measureMail(site: Site): Promise<Figures> {
  let received = 0;
  const smtp = new SMTPServer({
    ...{ authOptional: true, disableReverseLookup: true, closeTimeout: 100, disabledCommands: ["STARTTLS"] },
    onData: (mail: Readable, _: unknown, done: () => void) =>
      mail.resume().on("end", () => {
        received += 1;
        done();
      }),
  });
  const listening = smtp.listen(0, "127.0.0.1");
  await once(listening, "listening");
  const { port } = listening.address() as AddressInfo;
  await site.stop();
  await site.start("--smtp", `smtp://127.0.0.1:${port}`, "--smtp-rate", "10000", "--announce-delay", "0s");
  await site.publish({ "inkhook.toml": '[newsletter]\nfrom = "blog@example.org"\n' });
  writeInto(site.folder, {
    "list.csv": Array.from({ length: RECIPIENTS }, (_, at) => `r${at}@example.org\n`).join(""),
  });
  await site.cli("subscribers", "import", join(site.folder, "list.csv"));

  const { file } = await pathsOf(site);
  let took = 0;
  let readers = "";
  async function send(): Promise<void> {
    await site.publish(
      { "content/posts/news.md": `# News\n\n${"A sentence of the letter. ".repeat(300)}` },
      "will be sent",
    );
    while (received < RECIPIENTS) await setTimeout(100);
  }
  const peak = await peakMb(site.pid(), async () => {
    readers = await readersDuring(site.url, file, async () => {
      took = await timed(send);
    });
  });
  smtp.close();
  return {
    "A post to 10,000 subscribers; memory at its peak": `${time(took)}; ${megabytes(peak)}`,
    "Readers meanwhile, p99": readers,
  };
}
