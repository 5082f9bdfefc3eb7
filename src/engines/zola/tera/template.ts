import { escapeHtml } from "../../../support/text.js";
import { parseAttributes, parseComponentName, parseExpression, parseFilter, parseLoop } from "./expressions.js";
import { Scanner, type Version } from "./scanner.js";
import { charged, type Definition, deeper, type Expression, type Render, type Template, withFrame } from "./scope.js";
import { asText, fail, isTrue, TeraError } from "./values.js";

const NOTHING: Render = () => "";
/** The `{#id}` at the end of a heading starts no comment. */
const OPENING = /\{(?:[{%]|#(?![\w-]+(?: +\.[\w-]+)*\}[ \t]*$))-?/gm;
const END_OF_COMMENT = /-?#\}/g;
const END_OF_RAW = /\{%(-?)\s*endraw\s*(?=-?%\})/g;

/**
 * Parses a template of either version of Tera. Nunjucks cannot stand in: its parser rejects components, `ns::macro()`,
 * spreads and `set_global`, its filters bind differently, and its templates can reach JavaScript.
 */
export function parseTemplate(source: string, version: Version): Template {
  const s = new Scanner(source, version);
  const template: Template = {
    render: NOTHING,
    imports: new Map(),
    macros: new Map(),
    components: new Map(),
    strings: s.strings,
  };
  /** Where the latest tag starts. */
  let tagStart = 0;
  let trimsNext = false;

  function close(pattern = /-?%\}/y): void {
    trimsNext = s.expect(pattern).startsWith("-");
  }

  /** Moves past the next match, and returns it with the text before it. */
  function textUpTo(pattern: RegExp): [text: string, match: RegExpExecArray | null] {
    pattern.lastIndex = s.at;
    const match = pattern.exec(source);
    const written = source.slice(s.at, match?.index);
    const text = trimsNext ? written.trimStart() : written;
    s.at = match ? pattern.lastIndex : source.length;
    return [match?.[0][2] === "-" ? text.trimEnd() : text, match];
  }

  /** Reads up to the first word of a tag that is one of `ends`, and returns that word too. */
  function block(...ends: string[]): [Render, string] {
    const parts: Render[] = [];
    const render: Render = (scope) => {
      let output = "";
      for (const part of parts) if (!scope.jump) output += charged(scope, part(scope));
      return output;
    };
    for (;;) {
      const [text, tag] = textUpTo(OPENING);
      if (text) parts.push(() => text);
      if (!tag) return ends.length === 0 ? [render, ""] : s.reject();
      tagStart = tag.index;
      if (tag[0][1] === "#") trimsNext = (textUpTo(END_OF_COMMENT)[1] ?? s.reject())[0].startsWith("-");
      else if (tag[0][1] === "{") parts.push(output());
      else {
        const word = s.take(/<\/?/y) ?? s.name();
        if (ends.includes(word)) return [render, word];
        parts.push(statement(word));
      }
    }
  }

  /** Reads the end of this tag, a block, and its end tag, which may repeat a name. */
  function enclosed(end: string): Render {
    close();
    const [render] = block(end);
    s.take(/[\w.]+/y);
    close();
    return render;
  }

  function output(): Render {
    const start = tagStart;
    const expression = parseExpression(s);
    close(/-?\}\}/y);
    const tag = source.slice(start, s.at);
    return (scope) => {
      try {
        const text = asText(expression(scope));
        return scope.escapes && !expression.isSafe ? escapeHtml(text) : text;
      } catch (thrown) {
        if (thrown instanceof TeraError && scope.host.recover) return scope.host.recover(tag, thrown.message);
        throw thrown;
      }
    };
  }

  function otherwiseUpTo(found: string, end: string): Render {
    if (found !== end) return enclosed(end);
    close();
    return NOTHING;
  }

  function condition(): Render {
    const test = parseExpression(s);
    close();
    const [body, end] = block("elif", "else", "endif");
    const otherwise = end === "elif" ? condition() : otherwiseUpTo(end, "endif");
    return (scope) => (isTrue(test(scope)) ? body : otherwise)(scope);
  }

  function loop(): Render {
    const roundsIn = parseLoop(s);
    close();
    const [body, end] = block("else", "endfor");
    const otherwise = otherwiseUpTo(end, "endfor");
    return (scope) => {
      const rounds = roundsIn(scope);
      const { length } = rounds;
      let text = length === 0 ? otherwise(scope) : "";
      for (const [at, variables] of rounds.entries()) {
        const state = { index: at + 1, index0: at, first: at === 0, last: at === length - 1, length };
        const inner = withFrame(scope, [...variables, ["loop", state]]);
        text += body(inner);
        if (inner.jump === "break") break;
      }
      return text;
    };
  }

  /** Reads a block whose text goes through the filters of its opening tag. */
  function filtered(end: string, startsWithFilter: boolean): Expression {
    let value: Expression = (scope) => body(scope);
    if (startsWithFilter) value = parseFilter(s, value);
    while (s.take("|")) value = parseFilter(s, value);
    const body = enclosed(end);
    return value;
  }

  function assignment(isGlobal: boolean): Render {
    const name = s.name();
    const isInline = s.take("=");
    const value = isInline ? parseExpression(s) : filtered("endset", false);
    if (isInline) close();
    return (scope) => {
      scope.frames.at(isGlobal ? 0 : -1)?.set(name, value(scope));
      return "";
    };
  }

  function definition(kind: "macro" | "component"): Render {
    const name = parseComponentName(s);
    const parameters: Definition["parameters"] = [];
    let rest: string | undefined;
    s.expect("(");
    s.list(")", () => {
      if (s.take("...")) rest = s.name();
      else {
        // The mark of a parameter that comes from the context. Here a component can see all of the context.
        s.take("@");
        const parameter = s.name();
        if (s.take(":")) s.name();
        parameters.push([parameter, s.take("=") ? parseExpression(s) : undefined]);
      }
    });
    // A component may have metadata.
    if (s.sees("{")) parseExpression(s);
    const start = source.indexOf("%}", s.at) + 2;
    const render = enclosed(`end${kind}`);
    template[`${kind}s`].set(name, { parameters, rest, render, source: source.slice(start, tagStart), template });
    return NOTHING;
  }

  function componentCall(): Render {
    const offset = tagStart;
    const name = parseComponentName(s);
    const args = parseAttributes(s);
    s.expect(">");
    close();
    const start = s.at;
    const [body] = block("</");
    s.expect(name);
    s.expect(">");
    close();
    const tags = { opening: source.slice(offset, start), closing: source.slice(tagStart, s.at) };
    const call = { name, offset, ...tags, inner: source.slice(start, tagStart) };
    return (scope) => scope.host.component({ ...call, args: () => args(scope), body: () => body(scope) }, scope);
  }

  function include(): Render {
    const written = parseExpression(s);
    const isOptional = s.take(/ignore\s+missing/y);
    close();
    return (scope) => {
      const names = [written(scope)].flat().map(asText);
      const found = names.map(scope.host.template).find(Boolean);
      if (!found) return isOptional ? "" : fail(`there is no template ${names[0]}`);
      const inner = deeper(withFrame(scope, []), {
        ...found,
        imports: new Map([...scope.template.imports, ...found.imports]),
      });
      return found.render(inner);
    };
  }

  function statement(word: string): Render {
    switch (word) {
      case "if":
        return condition();
      case "for":
        return loop();
      case "set":
      case "set_global":
        return assignment(word === "set_global");
      case "macro":
      case "component":
        return definition(word);
      case "<":
        return componentCall();
      case "include":
        return include();
      case "filter": {
        const value = filtered("endfilter", true);
        return (scope) => asText(value(scope));
      }
      case "block":
        s.name();
        return enclosed("endblock");
      case "import": {
        const name = s.string() ?? s.reject();
        s.expect("as");
        template.imports.set(s.name(), name);
        close();
        return NOTHING;
      }
      case "extends":
        s.string();
        close();
        return () => fail("Inkhook does not have `extends`");
      case "raw": {
        close();
        const [text] = textUpTo(END_OF_RAW);
        close();
        return () => text;
      }
      case "break":
      case "continue":
        close();
        return (scope) => {
          scope.jump = word;
          return "";
        };
      default:
        return fail(`unexpected tag "${word}"`);
    }
  }

  [template.render] = block();
  return template;
}
