import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Command } from "commander";
import { PROJECT } from "./project.js";

export interface Flag {
  /** As `--port`. */
  name: string;
  /** As `--port <PORT>`. */
  usage: string;
  help: string;
  takesValue: boolean;
  choices: string[];
}

/** A command as its own `--help` has it, so that the man page and the completions cannot drift. */
export interface Described {
  /** Empty for the program itself. */
  words: string[];
  usage: string;
  summary: string;
  description: string;
  flags: Flag[];
  /** What its first argument may be. */
  choices: string[];
  commands: Described[];
}

function describe(command: Command, words: string[]): Described {
  const help = command.createHelp();
  return {
    words,
    usage: command.usage(),
    summary: command.summary() || (command.description().split(/\. |\.$/)[0] ?? ""),
    description: command.description(),
    flags: help.visibleOptions(command).map((option) => ({
      name: option.long ?? option.flags,
      usage: option.flags,
      help: help.optionDescription(option),
      takesValue: option.required,
      choices: option.argChoices ?? [],
    })),
    choices: command.registeredArguments[0]?.argChoices ?? [],
    commands: help
      .visibleCommands(command)
      .filter((inner) => inner.name() !== "help")
      .map((inner) => describe(inner, [...words, inner.name()])),
  };
}

export async function describeProgram(): Promise<Described> {
  const built = (await import(pathToFileURL(join(PROJECT, "dist/cli/program.js")).href)) as {
    createProgram(): Promise<Command>;
  };
  return describe(await built.createProgram(), []);
}

export const flatten = (command: Described): Described[] => [command, ...command.commands.flatMap(flatten)];
