import type { Table } from "../../content/front-matter/field.js";
import { warning } from "../../content/problems.js";
import type { ReadPage } from "../../content/reading.js";
import { tableOf, textAt, textsAt } from "../data.js";
import { lineOf } from "../dates.js";

export const defaultLanguageOf = (config: Table): string => textAt(config, "default_lang") ?? "en";

/** jekyll-polyglot builds the site once for each language, and puts all but the default one in a folder. */
export function withPolyglot(read: ReadPage, config: Table): ReadPage {
  const main = defaultLanguageOf(config);
  const languages = [...new Set([main, ...textsAt(config, "languages")])];
  const known = (name: string) => languages.find((code) => code.toLowerCase() === name.toLowerCase());
  const withoutLanguage = (url: string) =>
    url.replace(/[/.]([^/.]+)(?=[/.])/g, (whole, part: string) => (languages.includes(part) ? "" : whole));

  return (page, findings) => {
    const reading = read(page, findings);
    if (!reading) return null;
    const { language: written, ...rest } = reading;
    const inPath = config.lang_from_path === true ? page.path.split(/[/.]/).map(known).find(Boolean) : undefined;
    const language = written ? known(written) : (inPath ?? main);
    if (!language) {
      const message = `jekyll-polyglot leaves out a language that is not in \`languages\`, so this is kept as a draft; add ${written} there`;
      if (!reading.draft) findings.push(warning(lineOf(page, "lang"), message));
      return { ...reading, draft: true };
    }
    const { url } = reading;
    const translationKey = textAt(tableOf(page.fields), "page_id") ?? withoutLanguage(url);
    // A language that has no translation of a page shows the page that there is.
    if (language === main) {
      const copies = languages.slice(1).map((code) => `/${code}${url}`);
      return { ...rest, translationKey, aliases: [...reading.aliases, ...(url === "/" ? [] : copies)] };
    }
    const inFolder = (path: string) => (path.startsWith(`/${language}/`) ? path : `/${language}${path}`);
    return {
      ...rest,
      url: `/${language}${url}`,
      aliases: [...reading.aliases.map(inFolder), inFolder(withoutLanguage(url)), ...(url === "/" ? [] : [url])],
      language,
      home: `/${language}/`,
      translationKey,
      // In its own language's feed it has the id of its original, which must not be its main id too.
      engineId: reading.engineId && `${reading.engineId}#${language}`,
      listings: reading.listings?.map((listing) => ({ ...listing, url: inFolder(listing.url) })),
    };
  };
}
