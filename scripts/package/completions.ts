import { type Described, flatten } from "./commands.js";

const nameOf = ({ words }: Described) => words.at(-1) ?? "";
const nextWords = ({ commands, choices }: Described) => [...commands.map(nameOf), ...choices];
const flagsOf = (command: Described, program: Described) =>
  command === program ? program.flags : [...command.flags, ...program.flags.filter(({ name }) => name === "--site")];

/**
 * A function for bash and zsh alike. Given the word in hand and those before it, it sets `offers`,
 * and leaves that empty where a file's name belongs.
 */
function offersFunction(program: Described): string {
  const all = flatten(program);
  const withValues = [
    ...new Map(
      all.flatMap(({ flags }) => flags.filter(({ takesValue }) => takesValue)).map((flag) => [flag.name, flag]),
    ).values(),
  ];
  const cases = (lines: string[]) => lines.map((line) => `    ${line} ;;`).join("\n");
  return `_inkhook_offers() {
  local current=$1 named= word= last= flags=
  shift
  offers=
  for word in "$@"; do
    case "$named $word" in
      ${all
        .slice(1)
        .map(({ words }) => `" ${words.join(" ")}"`)
        .join(" | ")}) [ "$last" = --site ] || named="$named $word" ;;
    esac
    last=$word
  done
  case "$last" in
${cases(withValues.map(({ name, choices }) => `${name}) offers="${choices.join(" ")}"; return`))}
  esac
  case "\${named# }" in
${cases(
  all.map(
    (command) =>
      `"${command.words.join(" ")}") offers="${nextWords(command).join(" ")}" flags="${flagsOf(command, program)
        .map(({ name }) => name)
        .join(" ")}"`,
  ),
)}
  esac
  case "$current" in -*) offers=$flags ;; esac
}
`;
}

export const bashCompletion = (program: Described): string => `${offersFunction(program)}
_inkhook() {
  local offers current=\${COMP_WORDS[COMP_CWORD]}
  _inkhook_offers "$current" "\${COMP_WORDS[@]:1:COMP_CWORD-1}"
  mapfile -t COMPREPLY < <(compgen -W "$offers" -- "$current")
}
complete -o default -F _inkhook inkhook
`;

export const zshCompletion = (program: Described): string => `#compdef inkhook
${offersFunction(program)}
local offers
_inkhook_offers "$words[CURRENT]" "\${(@)words[2,CURRENT-1]}"
if [ -n "$offers" ]; then compadd -- \${=offers}; else _files; fi
`;

export function fishCompletion(program: Described): string {
  const quote = (text: string) => `'${text.replace(/['\\]/g, "\\$&")}'`;
  const lines = flatten(program).flatMap((command) => {
    const seen = command.words.map((word) => `__fish_seen_subcommand_from ${word}`);
    const when = (tests: string[]) =>
      `complete -c inkhook${tests.length > 0 ? ` -n ${quote(tests.join("; and "))}` : ""}`;
    const before = `${when([...seen, `not __fish_seen_subcommand_from ${nextWords(command).join(" ")}`])} -f -a`;
    return [
      ...command.commands.map((inner) => `${before} ${nameOf(inner)} -d ${quote(inner.summary)}`),
      ...command.choices.map((choice) => `${before} ${choice}`),
      ...command.flags.map(({ name, help, takesValue, choices }) => {
        const value = choices.length > 0 ? ` -x -a ${quote(choices.join(" "))}` : takesValue ? " -r" : "";
        return `${when(seen)} -l ${name.slice(2)}${value} -d ${quote(help)}`;
      }),
    ];
  });
  return `${lines.join("\n")}\n`;
}
