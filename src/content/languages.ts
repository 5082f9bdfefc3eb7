import { posix } from "node:path";
import { asText, type FieldReader } from "./fields.js";
import { formatOf } from "./formats.js";
import { type Finding, warning } from "./problems.js";

export type Direction = "ltr" | "rtl" | "auto";

const RIGHT_TO_LEFT = new Set(["Arab", "Hebr", "Thaa", "Syrc", "Nkoo", "Adlm", "Rohg", "Mand", "Samr"]);

const SUFFIX = /\.([a-z]{2}(?:-[a-z]{2,4})?)(\.\w+)$/i;
const FOLDER = /^([a-z]{2}(?:-[a-z]{2,4})?)\/([^/]+)\//i;

/** Language codes that are more often the end of a program's or file's name, as in `socket.io.md`. */
const NAMES_SOFTWARE = /^(?:io|sh|ts|ml|ps|so|mk|gl|rm|as|am|in|to)$/i;

export function isLanguage(tag: string): boolean {
  try {
    return /^[a-z]{2,3}(?:-|$)/i.test(tag) && Intl.getCanonicalLocales(tag).length === 1;
  } catch {
    return false;
  }
}

/** The script decides, so `ckb` and `az-Arab` are right-to-left, and `ku` is not. */
export function directionOf(language: string): "ltr" | "rtl" {
  return isLanguage(language) && RIGHT_TO_LEFT.has(new Intl.Locale(language).maximize().script ?? "") ? "rtl" : "ltr";
}

/** `language` counts only if it is a language tag, because a project's page may say `language: Rust` or `Go`. */
export function readOwnLanguage(fields: FieldReader, findings: Finding[]): { lang?: string; dir?: Direction } {
  const lang = fields.first("lang");
  const dir = fields.first("dir", "direction");
  // YAML 1.1 made authors quote Norwegian's code, and some did not.
  const tag = (lang?.value === false ? "no" : asText(lang?.value ?? fields.first("language")?.value))?.replace(
    "_",
    "-",
  );
  const isTag =
    tag && isLanguage(tag) && (lang || (/^[a-z]{2}(?:-|$)/.test(tag) && Intl.Collator.supportedLocalesOf(tag)[0]));
  if (lang && !isTag)
    findings.push(warning(lang.line, '`lang` is ignored; write a language tag such as "de" or "pt-BR"'));
  const direction = (["ltr", "rtl", "auto"] as const).find((known) => known === asText(dir?.value)?.toLowerCase());
  if (dir && !direction && /^(?:[ltr]{3}|left|right)$/i.test(asText(dir.value) ?? ""))
    findings.push(warning(dir.line, `\`${dir.key}\` is ignored; write "rtl", "ltr" or "auto"`));
  return { ...(isTag && { lang: tag }), ...(direction && { dir: direction }) };
}

/**
 * Detects the blog's translations, from `a.de.md` beside `a.md` or from a folder such as `de/posts/`.
 * `wasTranslatedInto` keeps a language after its last original is renamed or deleted.
 */
export function findLanguages(
  files: ReadonlyMap<string, unknown>,
  root: string,
  { language: own, sections = {} }: { language: string; sections?: object },
  wasTranslatedInto: (code: string) => boolean,
): string[] {
  const hasOriginal = (path: string) =>
    ["", `.${own}`, `.${own.slice(0, 2)}`].some((mark) => {
      const beside = path.replace(SUFFIX, `${mark}$2`);
      const inDrafts = ["drafts", "_drafts"].map((folder) => `${root}${folder}/${posix.basename(beside)}`);
      return [beside, ...inDrafts].some((original) => files.has(original));
    });
  const evident = new Set<string>();
  const suffixes = new Set<string>();
  for (const path of files.keys()) {
    if (!path.startsWith(root)) continue;
    const marked = SUFFIX.exec(path)?.[1];
    const suffix = marked && formatOf(path) ? marked : undefined;
    const [, top, below = ""] = FOLDER.exec(path.slice(root.length)) ?? [];
    const isLanguageFolder = below.toLowerCase() === "posts" || Object.hasOwn(sections, below);
    const code = suffix && hasOriginal(path) ? suffix : isLanguageFolder && top;
    if (code) evident.add(code);
    else if (suffix) suffixes.add(suffix);
  }
  return [...new Set([...evident, ...suffixes])]
    .filter(
      (code) =>
        !isOwn(code, own) &&
        isLanguage(code) &&
        !NAMES_SOFTWARE.test(code) &&
        Intl.DateTimeFormat.supportedLocalesOf(code).length > 0 &&
        (evident.has(code) || wasTranslatedInto(code)),
    )
    .sort();
}

const isOwn = (code: string, own: string) =>
  [own, own.slice(0, 2)].some((tag) => tag.toLowerCase() === code.toLowerCase());

/** Takes a language's folder or suffix out of a path below the content folder. `language` is unset for the site's own. */
export function splitLanguage(path: string, languages: string[], own: string): { inner: string; language?: string } {
  const isKnown = (code = "") => languages.includes(code) || isOwn(code, own);
  const [folder = ""] = path.split("/", 1);
  const [, stem, suffix = "", extension] = /^(.*)\.([^./]+)(\.\w+)$/.exec(path) ?? [];
  const [code, inner] =
    isKnown(folder) && path.includes("/") ? [folder, path.slice(folder.length + 1)] : [suffix, `${stem}${extension}`];
  if (!isKnown(code)) return { inner: path };
  return isOwn(code, own) ? { inner } : { inner, language: code };
}

/** The values whose language code covers this tag, the most general first: `pt`, and then `pt-BR`. */
export const valuesForLanguage = <T>(byCode: Record<string, T>, tag: string): T[] =>
  Object.entries(byCode)
    .filter(([code]) => `${tag}-`.toLowerCase().startsWith(`${code}-`.toLowerCase()))
    .sort(([a], [b]) => a.length - b.length)
    .map(([, value]) => value);
