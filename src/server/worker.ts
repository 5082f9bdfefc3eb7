import { messageOf } from "../support/errors.js";
import { listen } from "../web/http/listen.js";
import type { Counts } from "../web/status/metrics.js";
import { openChannel } from "./channel.js";
import { createLog } from "./log.js";
import type { ServeOptions } from "./options.js";
import { createWeb } from "./web.js";

/** One of `--workers N`. It serves, and leaves all else to the primary. */
export async function runWorker(options: ServeOptions): Promise<void> {
  let web: ReturnType<typeof createWeb> | undefined;
  const ask = openChannel(process, {
    refresh: () => web?.refresh(),
    counts: () => web?.counts(),
    tally: () => web?.takeTally(),
  });
  // A terminal sends these to the whole process group, and the primary acts on them.
  for (const signal of ["SIGHUP", "SIGINT"]) process.on(signal, () => {});

  try {
    const server = await listen(options.host, options.port);
    process.once("SIGTERM", async () => {
      process.on("SIGTERM", () => {});
      try {
        await server.drain();
        web?.close();
      } finally {
        process.exit(0);
      }
    });
    web = createWeb(options, server.url, createLog(), {
      damaged: () => void ask("damaged"),
      sync: () => ask<void>("sync"),
      allCounts: async () => (await ask<Counts[]>("allCounts")) ?? [],
    });
    // The answer comes once the site is fit to serve.
    await ask("listening", server.url);
    server.open(web.listener);
  } catch (error) {
    await ask("failed", messageOf(error));
    process.exit(1);
  }
}
