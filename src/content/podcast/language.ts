import { once } from "../../support/lazy.js";
import { asText } from "../fields.js";
import type { Field } from "../front-matter/field.js";
import { type Finding, warning } from "../problems.js";

const TAG = /^([a-z]{2,3})((?:-[a-z]{4})?(?:-(?:[a-z]{2}|\d{3}))?)$/i;

const namesIn = (language: string) => new Intl.DisplayNames([language, "en"], { type: "language", fallback: "none" });
const english = once(() => namesIn("en"));

/** The code of each language, by its English name and by its own. */
const codesByName = once(() => {
  const letters = [..."abcdefghijklmnopqrstuvwxyz"];
  const codes = letters
    .flatMap((first) => letters.map((second) => first + second))
    .filter((code) => english().of(code) && Intl.getCanonicalLocales(code)[0] === code);
  return new Map(
    codes.flatMap((code) => [english(), namesIn(code)].map((names) => [names.of(code)?.toLowerCase(), code] as const)),
  );
});

/** An ISO 639 code, as Apple Podcasts requires. Null leaves the show with the site's language. */
export function readLanguage(field: Field | undefined, findings: Finding[]): string | null {
  if (!field) return null;
  const written = asText(field.value) ?? "";
  const [, code, rest] = TAG.exec(written.replaceAll("_", "-")) ?? [];
  // Of `deu` and `de`, Apple takes the shorter.
  if (code && english().of(code)) return (code.length === 3 ? new Intl.Locale(code).language : code) + rest;

  const meant = codesByName().get(written.toLowerCase()) ?? null;
  const fix = meant ? `\`${field.key}: ${meant}\`` : "one such as `en` or `pt-BR`";
  findings.push(warning(field.line, `\`${field.key}: ${written}\` is not a language code; write ${fix}`));
  return meant;
}
