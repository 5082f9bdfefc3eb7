import { CommanderError } from "commander";
import { codeOf, DISK_FULL, isDiskFull, messageOf, UserError } from "../support/errors.js";
import { printable } from "../support/text.js";
import { NoSiteError } from "./no-site.js";
import { createProgram } from "./program.js";

// In a hook, git sets these variables for its own repository. They would misdirect our git commands.
for (const name of Object.keys(process.env)) {
  if (/^GIT_(?:DIR|WORK_TREE|INDEX_FILE|PREFIX|NAMESPACE|COMMON_DIR|QUARANTINE_PATH|.*OBJECT_DIRECTOR.*)$/.test(name))
    delete process.env[name];
  else if (name.startsWith("INKHOOK_") && process.env[name] === "") delete process.env[name];
}
// A closed pipe, as with `head`, or a log on a full disk must not crash the program.
for (const stream of [process.stdout, process.stderr]) {
  stream.on("error", (error) => {
    if (codeOf(error) !== "EPIPE" && stream === process.stdout) process.exitCode = 1;
  });
}

const words = process.argv.slice(2);
const program = await createProgram((name) => words.includes(name));

/** Suggesting `init` is wrong if the site exists somewhere else. */
async function withBestAdvice(error: unknown): Promise<unknown> {
  if (!(error instanceof NoSiteError) || program.getOptionValueSource("site") !== "default") return error;
  const { siteElsewhere } = await import("../ops/missing-site.js");
  const advice = await siteElsewhere(process.cwd(), words);
  return advice ? new UserError(printable(advice)) : error;
}

try {
  await program.parseAsync();
} catch (thrown) {
  const error = await withBestAdvice(thrown);
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
  else {
    const isExpected = error instanceof UserError || codeOf(error) !== "";
    const text = isDiskFull(error)
      ? DISK_FULL
      : isExpected || !(error instanceof Error)
        ? messageOf(error)
        : error.stack;
    process.stderr.write(`inkhook: ${text}\n`, () => process.exit(1));
  }
}
