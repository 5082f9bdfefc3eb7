import { postpone } from "../support/deadline.js";
import { lazyPackage } from "../support/lazy.js";

const iconv = lazyPackage<typeof import("iconv-lite")>("iconv-lite", ({ encodingExists }) => encodingExists("utf-8"));
// The first call unpacks the detector's models.
const detector = lazyPackage<typeof import("jschardet")>("jschardet", ({ detect }) =>
  detect(Buffer.from([0xe9, 0x20])),
);

export const WESTERN = "Windows-1252";

/** The legacy encodings that are detected, each with the superset that decodes it and its languages. */
const ENCODINGS: Record<string, { codec: string; languages: string }> = {
  [WESTERN]: { codec: "windows-1252", languages: "" },
  GBK: { codec: "gb18030", languages: "zh" },
  Big5: { codec: "big5", languages: "zh yue" },
  "Shift-JIS": { codec: "cp932", languages: "ja" },
  "EUC-JP": { codec: "euc-jp", languages: "ja" },
  "EUC-KR": { codec: "cp949", languages: "ko" },
  "Windows-1251": { codec: "windows-1251", languages: "ru uk be bg sr mk kk" },
  "KOI8-R": { codec: "koi8-r", languages: "ru bg" },
  "KOI8-U": { codec: "koi8-u", languages: "uk" },
  CP866: { codec: "ibm866", languages: "ru be" },
  "Windows-1250": { codec: "windows-1250", languages: "pl cs sk hu sl hr bs ro sr" },
  "ISO-8859-2": { codec: "iso-8859-2", languages: "pl cs sk hu sl hr bs ro" },
  "Windows-1253": { codec: "windows-1253", languages: "el" },
  "Windows-1254": { codec: "windows-1254", languages: "tr" },
  "Windows-1255": { codec: "windows-1255", languages: "he yi" },
  "Windows-1256": { codec: "windows-1256", languages: "ar fa ur" },
  "Windows-1257": { codec: "windows-1257", languages: "lt lv et" },
  "Windows-874": { codec: "cp874", languages: "th" },
};
/** These resemble another encoding so closely that they are chosen only by language. */
const NEEDS_ITS_LANGUAGE = new Set(["KOI8-U", "CP866", "Windows-1250", "ISO-8859-2", "Windows-1254", "Windows-1257"]);
/** Western text rarely has two such letters in a row, and other scripts have little else. */
const NOT_WESTERN = /[\x80-\xff]{3}|(?:[\x80-\xff][\x40-\x7e\x80-\xff]){2}/;
/** How many times likelier the language makes its own encodings. */
const LANGUAGE_WEIGHT = 3;
/** A guess is uncertain unless it is this many times likelier than the next. */
const CLEAR_LEAD = 1.5;
/** A base score, so that the language can decide between guesses that the detector scores as zero. */
const FLOOR = 0.005;
const SAMPLE_BYTES = 8192;

const codecOf = (name: string) => ENCODINGS[name]?.codec ?? name;
const loadedCodecs = new Set<string>();

/** iconv-lite loads a codec's tables on first use, which must not happen under a deadline. */
function hasCodec(name: string): boolean {
  if (!/^[\w.: -]{1,40}$/.test(name)) return false;
  const load = () => loadedCodecs.add(name) && iconv().encodingExists(name);
  if (!loadedCodecs.has(name) && postpone(load)) throw new Error(`${name} is not loaded yet`);
  return load();
}

/** Whether a setting names an encoding of text that keeps ASCII as it is. */
export const isEncoding = (name: string): boolean =>
  hasCodec(name) && iconv().decode(Buffer.from("a+b: 1\n"), name) === "a+b: 1\n";

export function decodeAs(bytes: Buffer, name: string): string {
  return hasCodec(codecOf(name)) ? iconv().decode(bytes, codecOf(name)) : "\uFFFD";
}

/** A character that the encoding lacks becomes `?`. An encoding that can only be read is written as ASCII. */
export function encodeAs(text: string, name: string): Buffer {
  if (name === "utf-8") return Buffer.from(text);
  return iconv().encode(text, hasCodec(codecOf(name)) ? codecOf(name) : "ascii");
}

export const fits = (bytes: Buffer, name: string): boolean => !decodeAs(bytes, name).includes("\uFFFD");

/** The likeliest encoding of bytes that are not UTF-8, and the runner-up if that is nearly as likely. */
export function guessEncoding(bytes: Buffer, language = ""): { name: string; rival?: string } {
  const [code = ""] = language.toLowerCase().split(/[-_]/);
  const isOfLanguage = (name: string) => code !== "" && Boolean(ENCODINGS[name]?.languages.split(" ").includes(code));
  const names = Object.keys(ENCODINGS).filter((name) => isOfLanguage(name) || !NEEDS_ITS_LANGUAGE.has(name));
  const raw = bytes.toString("latin1");
  if (!names.some(isOfLanguage) && !NOT_WESTERN.test(raw)) return { name: WESTERN };

  // Use only the words with non-ASCII bytes, because code or English text would outweigh them.
  const words = raw.match(/(?<![^\0- ])[!-\x7f]*[\x80-\xff][^\0- ]*/g) ?? [];
  const sample = Buffer.from(words.join(" ").slice(0, SAMPLE_BYTES), "latin1");
  const readings = names
    .filter((name) => name === WESTERN || fits(bytes, name))
    .map((name) => ({ name, text: decodeAs(sample, name) }))
    .filter(({ name, text }) => name === WESTERN || isPlausible(text));
  const detectEncodings = readings.map(({ name }) => codecOf(name));
  const found = detector().detectAll(sample, { minimumThreshold: 0, detectEncodings });
  const [best, next] = readings
    .map(({ name, text }) => {
      const confidence = found.find(({ encoding }) => encoding?.toLowerCase() === codecOf(name))?.confidence ?? 0;
      const evidence = FLOOR + confidence + (ENCODINGS[name]?.languages === "ja" ? kanaShare(text) / 4 : 0);
      return { name, text, score: evidence * (isOfLanguage(name) ? LANGUAGE_WEIGHT : 1) };
    })
    .sort((a, b) => b.score - a.score)
    .filter(({ text }, at, [first]) => at === 0 || text !== first?.text);
  const isClose = best && next && best.score < next.score * CLEAR_LEAD;
  return { name: best?.name ?? WESTERN, ...(isClose && { rival: next.name }) };
}

/** The wrong encoding gives control characters, signs inside words, or Latin letters with others among them. */
function isPlausible(text: string): boolean {
  const words = text.match(/[\p{L}\p{M}]+/gu)?.filter((word) => /[\u0370-\u06ff]/.test(word)) ?? [];
  const mixed = words.filter((word) => /[a-z]/i.test(word));
  return mixed.length * 2 <= words.length && !/[\x80-\x9f]|[a-z][±¶][a-z]/.test(text);
}

/** The detector misses short Japanese that is mostly kana, which other text almost never decodes to. */
function kanaShare(text: string): number {
  const letters = text.replace(/[\0-\x7f]/g, "");
  const share = (letters.match(/[\u3041-\u30fc]/g)?.length ?? 0) / letters.length;
  return letters.length >= 4 && share >= 0.3 ? share : 0;
}
