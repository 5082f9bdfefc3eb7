import { readdirSync, readFileSync } from "node:fs";
import { valuesForLanguage } from "../../content/languages.js";
import type { Settings } from "../../content/settings/schema.js";
import {
  DEFAULT_PHRASES,
  DEFAULT_WORDS,
  type OwnWords,
  type Phrase,
  type Phrases,
  type Words,
} from "../../content/settings/words.js";
import { once } from "../../support/lazy.js";
import { packaged } from "../../support/paths.js";
import type { Edition } from "../edition.js";

interface Named {
  name: string;
}

export interface Vocabulary {
  words: Words;
  /** Formats a phrase with its number, in the right plural form. `total` replaces `{total}`. */
  phrase(key: keyof Phrases, count: number, total?: number): string;
  /** A number in the language's digits. */
  numeral(value: number): string;
  /** Puts the language's separators between names, for a template that wraps each name in its own markup. */
  joined(items: (Named | string)[]): (Named | { separator: string })[];
}

const shipped = once(() => new Set(readdirSync(packaged("words"))));

/** Chinese is chosen by script, which `zh-TW` implies. Any other language is chosen by its code alone. */
function readShipped(tag: string): (Words & Phrases) | undefined {
  const { language, script } = new Intl.Locale(tag).maximize();
  const name = [`${language}-${script}.json`, `${language}.json`].find((file) => shipped().has(file));
  return name && JSON.parse(readFileSync(packaged("words", name), "utf8"));
}

/** What inkhook.toml sets for a language: `[words]`, then `[words.pt]`, then `[words.pt-BR]`. */
function ownWordsFor({ ownWords, words: stored = {} }: Settings, tag: string): OwnWords {
  if (!ownWords) {
    const english: Record<string, string> = DEFAULT_WORDS;
    return withPhrases(Object.fromEntries(Object.entries(stored).filter(([key, word]) => word !== english[key])));
  }
  const tables = valuesForLanguage(ownWords.byLanguage, tag);
  return Object.assign({}, ...[ownWords.all, ...tables].map(withPhrases));
}

/** If the author has set `minutes` or `page`, the matching phrase uses that word too. */
function withPhrases(own: OwnWords): OwnWords {
  return {
    ...(own.minutes !== undefined && { reading_time: `{n} ${own.minutes}` }),
    ...(own.page !== undefined && { page_number: `${own.page} {n}` }),
    ...own,
  };
}

function createVocabulary(settings: Settings, language: string): Vocabulary {
  const translated = readShipped(language);
  const own = ownWordsFor(settings, language);
  const all = { ...DEFAULT_WORDS, ...DEFAULT_PHRASES, ...translated, ...own } as Words & Phrases;
  const wordKeys = Object.keys(DEFAULT_WORDS) as (keyof Words)[];
  const numbers = new Intl.NumberFormat([language, "en"], { useGrouping: false });
  const plurals = new Intl.PluralRules([language, "en"]);
  const englishPlurals = new Intl.PluralRules("en");
  const lists = once(() => new Intl.ListFormat([language, "en"], { style: "narrow" }));
  return {
    words: Object.fromEntries(wordKeys.map((key) => [key, all[key]])) as Words,
    phrase(key, count, total = count) {
      const forms: Phrase = Object.hasOwn(all, key) ? all[key] : "";
      const category = (translated || key in own ? plurals : englishPlurals).select(count);
      const form = typeof forms === "string" ? forms : (forms[category] ?? forms.other);
      return form.replaceAll("{n}", numbers.format(count)).replaceAll("{total}", numbers.format(total));
    },
    numeral: (value) => numbers.format(value),
    joined(items) {
      const named = items.map((item) => (typeof item === "string" ? { name: item } : item));
      const parts = lists().formatToParts(named.map(({ name }) => name));
      return parts.map(({ type, value }) => (type === "element" && named.shift()) || { separator: value });
    },
  };
}

/** The theme's words for a page in this language. */
export function vocabularyOf(edition: Edition, language = edition.settings.language): Vocabulary {
  return edition.remember(`words ${language}`, () => createVocabulary(edition.settings, language));
}

export const wordsOf = (edition: Edition, language?: string): Words => vocabularyOf(edition, language).words;
