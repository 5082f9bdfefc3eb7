const TOKEN = /"(?:[^"\\]|\\.)*"|\/\*.*?\*\/|(?:\/\/|#)[^\n]*|[<{}]/gs;

/** The offset after an HTML label, in which only angle brackets have a meaning. */
function endOfHtml(source: string, start: number): number {
  let depth = 0;
  for (let at = start; at < source.length; at += 1) {
    if (source[at] === "<") depth += 1;
    else if (source[at] === ">" && --depth === 0) return at + 1;
  }
  return source.length;
}

/** The offset after the opening brace of each graph in some DOT. */
export function graphStarts(source: string): number[] {
  const starts: number[] = [];
  const tokens = new RegExp(TOKEN);
  let depth = 0;
  for (let token = tokens.exec(source); token; token = tokens.exec(source)) {
    if (token[0] === "<") tokens.lastIndex = endOfHtml(source, token.index);
    else if (token[0] === "}") depth -= 1;
    else if (token[0] === "{" && depth++ === 0) starts.push(tokens.lastIndex);
  }
  return starts;
}
