import type { Command } from "commander";
import { nearMiss } from "../support/near-miss.js";

/** Commander's own `help` ignores a subcommand, and suggests nothing for a misspelt name. */
export function define(help: Command): void {
  help.argument("[COMMAND...]").action((names: string[]) => {
    let found = help.parent ?? help;
    for (const name of names) {
      const { commands } = found;
      if (commands.length === 0) break;
      const likely = nearMiss(
        name,
        commands.map((command) => command.name()),
      );
      found =
        commands.find((command) => command.name() === name) ??
        help.error(`error: unknown command '${name}'${likely ? `\n(Did you mean ${likely}?)` : ""}`);
    }
    found.outputHelp();
  });
}
