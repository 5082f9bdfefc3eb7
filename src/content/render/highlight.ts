import { createRequire } from "node:module";
import type { HLJSApi, LanguageFn } from "highlight.js";
import { codeOf } from "../../support/errors.js";
import { lazyPackage } from "../../support/lazy.js";
import { escapeHtml } from "../../support/text.js";
import { MAX_HIGHLIGHT_LENGTH, MAX_HIGHLIGHT_LINE } from "../limits.js";

const require = createRequire(import.meta.url);
const core = lazyPackage<HLJSApi>("highlight.js/lib/core");

/** Grammars load one by one, as all 190 cost 30 MB; so their other names have to be known here. */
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

const loaded = new Set<string>();

function load(grammar: string): boolean {
  if (loaded.has(grammar)) return true;
  if (!/^[a-z0-9-]{1,20}$/.test(grammar)) return false;
  let define: LanguageFn;
  try {
    define = require(`highlight.js/lib/languages/${grammar}`);
  } catch (error) {
    if (codeOf(error) === "MODULE_NOT_FOUND") return false;
    throw error;
  }
  core().registerLanguage(grammar, define);
  loaded.add(grammar);
  // The grammars that it embeds load too, so that output never depends on what was highlighted before.
  for (const [, names = ""] of define.toString().matchAll(/subLanguage(?::| =) *(\[[^\]]*\]|\S+)/g)) {
    for (const name of names.match(/(?<=['"])[\w-]+(?=['"])/g) ?? []) load(name);
  }
  return true;
}

/** Escaped HTML for some code, coloured when its language is known. */
export function highlight(code: string, language: string): string {
  const name = language.toLowerCase();
  const grammar = GRAMMAR_OF.get(name) ?? name;
  const hasLongLine =
    code.length > MAX_HIGHLIGHT_LINE && code.split("\n").some((line) => line.length > MAX_HIGHLIGHT_LINE);
  if (code.length > MAX_HIGHLIGHT_LENGTH || hasLongLine || !load(grammar)) return escapeHtml(code);
  return core().highlight(code, { language: grammar, ignoreIllegals: true }).value;
}

/** The tabindex lets a keyboard scroll a wide block. */
export function codeBlock(code: string, language: string): string {
  const attribute = language ? ` class="language-${escapeHtml(language)}"` : "";
  return `<pre tabindex="0"><code${attribute}>${highlight(code, language)}</code></pre>\n`;
}
