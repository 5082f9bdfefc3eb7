import { readdirSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname } from "node:path";
import type { HLJSApi, LanguageFn } from "highlight.js";
import { postpone, untilInterrupted } from "../../support/deadline.js";
import { lazyPackage } from "../../support/lazy.js";
import { escapeHtml } from "../../support/text.js";
import { MAX_HIGHLIGHT_LENGTH, MAX_HIGHLIGHT_LINE } from "../limits.js";

const require = createRequire(import.meta.url);

/** Grammars load individually, because all 190 take 30 MB. Their aliases therefore have to be listed here. */
const GRAMMAR_ALIASES: Record<string, string> = {
  bash: "sh zsh ksh",
  shell: "console shell-session shellsession sh-session terminal",
  c: "h",
  cpp: "c++ cc cxx hpp hh",
  csharp: "cs c#",
  fsharp: "fs f#",
  javascript: "js jsx mjs cjs node",
  typescript: "ts tsx mts",
  json: "jsonc json5",
  python: "py python3 py3",
  "python-repl": "pycon",
  ruby: "rb irb",
  rust: "rs",
  go: "golang",
  haskell: "hs",
  xml: "html xhtml htm svg rss atom vue",
  yaml: "yml",
  ini: "toml cfg conf cargo",
  markdown: "md",
  diff: "patch",
  lisp: "elisp emacs-lisp el common-lisp cl",
  scheme: "scm racket rkt",
  clojure: "clj cljs",
  erlang: "erl",
  elixir: "ex exs",
  ocaml: "ml",
  perl: "pl pm",
  kotlin: "kt kts",
  objectivec: "objc objective-c",
  latex: "tex",
  powershell: "ps1 pwsh",
  dos: "bat cmd batch",
  makefile: "make mk",
  dockerfile: "docker",
  x86asm: "asm nasm",
  django: "jinja jinja2 liquid njk nunjucks",
  pgsql: "postgres postgresql",
  sql: "mysql sqlite",
  wasm: "wat",
  vim: "viml vimscript",
  julia: "jl",
  protobuf: "proto",
  graphql: "gql",
  coffeescript: "coffee",
  scss: "sass",
};
const GRAMMAR_OF = new Map(
  Object.entries(GRAMMAR_ALIASES).flatMap(([grammar, names]) =>
    names.split(" ").map((name) => [name, grammar] as const),
  ),
);

/** Also lists the grammars, so that an unknown language needs no disk access. */
const core = lazyPackage<HLJSApi>("highlight.js/lib/core", () => {
  for (const file of readdirSync(dirname(require.resolve("highlight.js/lib/languages/c")))) grammarFiles.add(file);
});
const grammarFiles = new Set<string>();
const definitions = new Map<string, LanguageFn>();
/** highlight.js compiles each grammar in place, on first use. */
const highlighter = untilInterrupted(() => ({ engine: core().newInstance(), registered: new Set<string>() }));

/** Loads a grammar and those that it embeds, so that output never depends on what was highlighted before. */
function load(grammar: string): void {
  if (definitions.has(grammar) || !grammarFiles.has(`${grammar}.js`)) return;
  const define: LanguageFn = require(`highlight.js/lib/languages/${grammar}`);
  definitions.set(grammar, define);
  try {
    for (const [, names = ""] of define.toString().matchAll(/subLanguage(?::| =) *(\[[^\]]*\]|\S+)/g)) {
      for (const name of names.match(/(?<=['"])[\w-]+(?=['"])/g) ?? []) load(name);
    }
  } catch (error) {
    definitions.delete(grammar);
    throw error;
  }
}

/** Null for a language that highlight.js lacks, and while its loading is postponed. */
function engineFor(grammar: string): HLJSApi | null {
  if (!/^[a-z0-9-]{1,20}$/.test(grammar)) return null;
  const { engine, registered } = highlighter();
  if (registered.has(grammar)) return engine;
  if (!grammarFiles.has(`${grammar}.js`) || (!definitions.has(grammar) && postpone(() => load(grammar)))) return null;
  load(grammar);
  for (const [name, define] of definitions) {
    if (!registered.has(name)) engine.registerLanguage(name, define);
    registered.add(name);
  }
  return engine;
}

/** Escaped HTML for some code, coloured when its language is known. */
export function highlight(code: string, language: string): string {
  const name = language.toLowerCase();
  const grammar = GRAMMAR_OF.get(name) ?? name;
  const hasLongLine =
    code.length > MAX_HIGHLIGHT_LINE && code.split("\n").some((line) => line.length > MAX_HIGHLIGHT_LINE);
  const engine =
    code.length - Number(code.endsWith("\n")) > MAX_HIGHLIGHT_LENGTH || hasLongLine ? null : engineFor(grammar);
  return engine ? engine.highlight(code, { language: grammar, ignoreIllegals: true }).value : escapeHtml(code);
}

/** A comment or a string can span lines; each line closes what is open, and the next opens it again. */
export function splitLines(html: string): string[] {
  const open: string[] = [];
  return html.split("\n").map((line) => {
    const reopened = open.slice(-8).join("");
    for (const [tag] of line.matchAll(/<span[^>]*>|<\/span>/g)) {
      if (tag === "</span>") open.pop();
      else open.push(tag);
    }
    return reopened + line + "</span>".repeat(Math.min(open.length, 8));
  });
}
