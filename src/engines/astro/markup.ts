import { succeeds } from "../../support/errors.js";
import { parse } from "../script/syntax.js";

/** In the translation, an element is `async () => ELEMENT(name, attributes, children)`. */
export const ELEMENT = "$element";

const VOID = /^(?:area|base|br|col|embed|hr|img|input|link|meta|source|track|wbr)$/;
const TEXT = /<!--.*?(?:-->|$)|<(?![a-z>/])|[^<{]+/isy;
const ATTRIBUTE = /\s*([^\s=<>{}/"'`]+)(\s*=\s*)?/y;
const QUOTED = /"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'/sy;
const COMMENT = /\s+|\/\/[^\n]*|\/\*.*?(?:\*\/|$)/sy;
const REGEX = /\/(?:\\.|\[[^\]\n]{0,200}\]|[^/\\\n[]){1,500}\//y;
const BEFORE_OPERAND = /^(?:[([{,;:?&|=>!]|return|)$/;

/**
 * Translates the markup of an .astro file to JavaScript that has only its components, slots and the code around them.
 * The markup is HTML with expressions, which a parser for JSX rejects.
 */
export function translateMarkup(source: string): string {
  let at = 0;
  let elements = 0;
  function take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = at;
    const found = pattern.exec(source);
    if (found) at = pattern.lastIndex;
    return found;
  }

  function templateLiteral(): string {
    let code = "`";
    while (at < source.length && !take(/`/y)) code += take(/\$\{/y) ? `\${${expression()}}` : take(/\\?./sy)?.[0];
    return `${code}\``;
  }

  /** Reads code up to the brace that closes it. */
  function expression(): string {
    let code = "";
    let last = "";
    while (at < source.length && !take(/\}/y)) {
      const space = take(COMMENT)?.[0];
      if (space) {
        code += space.includes("\n") ? "\n" : " ";
        continue;
      }
      const isOperand = BEFORE_OPERAND.test(last);
      if (isOperand && /^<[a-z>!]/i.test(source.slice(at, at + 2))) last = `[${siblings().join()}]`;
      else if (take(/\{/y)) last = `{${expression()}}`;
      else if (take(/`/y)) last = templateLiteral();
      else last = ((isOperand && take(REGEX)) || take(QUOTED) || take(/[\w$]+|./sy))?.[0] ?? "";
      code += last;
    }
    return code;
  }

  function siblings(): string[] {
    const found: string[] = [];
    do if (!take(/<!--.*?(?:-->|$)/sy)) found.push(...element([]));
    while (take(/\s*(?=<(?:[a-z>]|!--))/iy));
    return found;
  }

  const isCode = (code: string) => succeeds(() => parse(`(${code})`, true));

  function attributes(): string[] {
    const found: string[] = [];
    while (at < source.length && !take(/\s*(?=\/?>)/y)) {
      const [, key, equals] = take(ATTRIBUTE) ?? [];
      if (key === undefined) {
        if (take(/\s*\{/y)) found.push(expression().trim());
        else take(/\s+|./sy);
        continue;
      }
      const text =
        equals &&
        take(/"([^"]*)"|'([^']*)'|([^\s>{`]+)/y)
          ?.slice(1)
          .join("");
      const code = !equals ? "true" : text !== undefined ? JSON.stringify(text) : take(/`/y) ? templateLiteral() : "";
      found.push(`${JSON.stringify(key)}:${code || (take(/\{/y) ? expression() : "true")}`);
    }
    return found.filter(Boolean);
  }

  function element(open: string[]): string[] {
    const name = take(/<([^\s>/{]*)/y)?.[1] ?? "";
    const given = attributes();
    const isEmpty = take(/\/?>/y)?.[0] === "/>" || VOID.test(name);
    const has = (key: string) => given.some((one) => one.startsWith(`"${key}":`));
    if (name === "script" || name === "style" || has("is:raw")) {
      const end = source.indexOf(`</${name}`, at);
      if (!isEmpty) at = end === -1 ? source.length : end;
      if (!isEmpty) take(/[^>]*>/y);
      return [];
    }
    const inner = isEmpty ? [] : children([...open, name]);
    if (!/^[A-Z]|\.|^slot$/.test(name) && !has("set:html") && !has("slot")) return inner;
    elements += 1;
    const props = isCode(`{${given.join()}}`) ? `{${given.join()}}` : "$unknown";
    return [`(async()=>${ELEMENT}(${JSON.stringify(name)},${props},[${inner.join()}]))`];
  }

  /** Reads up to the end tag of one of the open elements. HTML may leave some end tags out. */
  function children(open: string[]): string[] {
    const found: string[] = [];
    while (at < source.length) {
      const start = at;
      const closed = take(/<\/([^\s>]*)[^>]*>?/y)?.[1];
      if (closed !== undefined) {
        if (!open.includes(closed)) continue;
        if (closed !== open.at(-1)) at = start;
        break;
      }
      if (take(/\{/y)) {
        const before = elements;
        const code = expression();
        // Code that cannot be parsed may be any condition.
        const unreadable = /"(?:\w+\.)*Content"/.test(code) ? [`$unknown&&${ELEMENT}("Content",{},[])`] : [];
        if (elements > before) found.push(...(isCode(code) ? [`(${code})`] : unreadable));
      } else if (!take(TEXT)) found.push(...element(open));
    }
    return found;
  }

  return `[${children([]).join()}]`;
}
