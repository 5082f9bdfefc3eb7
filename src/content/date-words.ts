import { once } from "../support/lazy.js";

const LANGUAGES = ["en", "de", "fr", "es", "it", "pt", "nl", "sv", "da", "nb", "pl", "cs", "ru", "uk", "tr", "id"];

/** Hours east of UTC. CST and BST have their RFC 822 and British meanings; IST has no usual one. */
export const ZONE_HOURS = new Map(
  Object.entries({
    z: 0,
    ut: 0,
    utc: 0,
    gmt: 0,
    wet: 0,
    west: 1,
    bst: 1,
    cet: 1,
    cest: 2,
    met: 1,
    mest: 2,
    mez: 1,
    mesz: 2,
    eet: 2,
    eest: 3,
    msk: 3,
    sgt: 8,
    hkt: 8,
    awst: 8,
    jst: 9,
    kst: 9,
    acst: 9.5,
    acdt: 10.5,
    aest: 10,
    aedt: 11,
    nzst: 12,
    nzdt: 13,
    est: -5,
    edt: -4,
    cst: -6,
    cdt: -5,
    mst: -7,
    mdt: -6,
    pst: -8,
    pdt: -7,
    akst: -9,
    akdt: -8,
    hst: -10,
  }),
);

const ENGLISH_MONTHS = "january february march april may june july august september october november december".split(
  " ",
);
const ENGLISH_FILLER =
  /^(?:(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?|st|nd|rd|th|of|the|at|on|t)$/;

const foreignWords = once(() => {
  const months = new Map<string, number>();
  const fillers = new Set(["de", "del", "er", "le", "um", "uhr", "à", "г", "года", "r"]);
  for (const language of LANGUAGES) {
    for (const width of ["long", "short"] as const) {
      const format = new Intl.DateTimeFormat(language, {
        weekday: "long",
        day: "numeric",
        month: width,
        timeZone: "UTC",
      });
      // The first days of a leap year's months fall on all seven weekdays.
      for (let month = 1; month <= 12; month += 1) {
        for (const { type, value } of format.formatToParts(Date.UTC(2020, month - 1, 1))) {
          const words = value.toLowerCase().match(/\p{L}+/gu) ?? [];
          if (type === "month" && words[0] && !months.has(words[0])) months.set(words[0], month);
          if (type === "weekday") for (const word of words) fillers.add(word);
        }
      }
    }
  }
  return { months, fillers };
});

/** A month's number, 0 for a word that adds nothing (a weekday, "of"), or null for an unknown word. */
export function meaningOf(word: string): number | null {
  const english = word.length >= 3 ? ENGLISH_MONTHS.findIndex((name) => name.startsWith(word)) : -1;
  if (english !== -1) return english + 1;
  if (ENGLISH_FILLER.test(word)) return 0;
  return foreignWords().months.get(word) ?? (foreignWords().fillers.has(word) ? 0 : null);
}
