import type { Problem } from "../../../content/problems.js";
import type { Edit } from "../../../editor/model.js";
import { readValues } from "../../../editor/values.js";
import { countLines, shorten } from "../../../support/text.js";
import type { Typed } from "./typed.js";

const MAX_SHOWN = 10;

/** Describes problems by their lines in the form's text, which lacks the file's front matter. */
export function faultsOf(problems: Problem[], { path, text = "" }: Pick<Edit, "path" | "text">, typed: Typed) {
  const lines = text.split("\n");
  const above = typed.whole ? 0 : countLines(text) - countLines(readValues(text, path).body);
  const blank = typed.whole ? 0 : (/^\n*/.exec(typed.body)?.[0].length ?? 0);
  return problems.slice(0, MAX_SHOWN).map(({ file, line, severity, message }) => {
    if (file !== path) return { severity, message, where: `${file}, line ${line}` };
    const excerpt = shorten(lines[line - 1] ?? "", 200);
    if (line <= above) return { severity, message, excerpt: line > 1 ? excerpt : "", where: "Front matter" };
    return { severity, message, excerpt, line: line - above + blank, where: `Line ${line - above + blank}` };
  });
}
