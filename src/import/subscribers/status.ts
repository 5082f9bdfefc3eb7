import { looksLikeDate } from "./dates.js";
import { type Column, keyOf } from "./table.js";

/** Returns whether a cell means "not subscribed", or undefined for an unknown value. */
export type HasLeft = (cell: string) => boolean | undefined;

/** A spreadsheet saves true and false in its own language. All patterns here match keys, as `keyOf` makes them. */
const YES =
  /^(?:true|yes|t|y|1|ja|oui|si|sim|wahr|vrai|verdadero|vero|waar|verdadeiro|sant|sann|sand|tosi|prawda|pravda|igaz|истина|да)$/;
const NO =
  /^(?:false|no|f|n|0|nein|non|nee|nao|falsch|faux|falso|onwaar|falskt|usann|falsk|epatosi|fałsz|nepravda|hamis|ложь|нет)$/;
const EMPTY = /^(?:|null|nil|none|na|never|0{8,})$/;

const LEFT_WORDS =
  /^(?:unsub|nonsub|notsub|neversub|optedout|optout|cleaned|unactivated|unconfirmed|inactive|pending|removed|spam|junk|undeliverable|complain|block|blacklist|suppressed|(?:hard)?bounce|refused|archived|transactional|deleted|disabled|cancell?ed|donot|left|quit|gone|former|abgemeldet|ausgetragen|desabonne|desinscrit|dadodebaja|disiscritt|afgemeld|uitgeschreven|отписа)/;
/** Buttondown's types from `regular` on are about paying, and those readers all get the newsletter. */
const SUBSCRIBED_WORDS =
  /^(?:subscribed|(?:free|paid|monthly|yearly|annual)?subscriber|active|enabled|confirmed|optedin|optin|member|free|paid|comp|comped|founding|gift|author|regular|premium|gifted|paused|trialed|churning|churned|pastdue|unpaid|upcoming|angemeldet|aktiv|abonne|actif|suscrito|activo|iscritto|attivo|actief)$/;

/** Columns that are about something else, whatever their values look like. */
const UNRELATED =
  /name|notes?$|tags?$|labels?$|comment|description|attributes|metadata|source|referr|utm|url|(?<!sh)ip$|ipaddress|country|^cc$|region|city|province|company|^(?:uu|e|le)?id$|activesubscription|html|emailtype|sms|phone|reason/;
/** These columns are usually about payment or campaigns, and are used only if they clearly mention unsubscribing. */
const OF_BUSINESS = /paid|premium|complimentary|stripe|plan$|billing|payment|customer|gift|trial|campaign/;
const OF_UNSUBSCRIBING = /unsub|opt(?:ed)?out/;
/** Any of these values makes its column a status column, whatever its name. */
const CLEARLY_SUBSCRIBED = /^(?:subscribed|optedin|active|enabled|confirmed|angemeldet)$/;
const SAYS_LEFT =
  /^(?:has|date)?left|unsub|opt(?:ed)?out|disabled|inactive|deleted|removed|clean|bounce|undeliverab|complain|spam|block|blacklist|suppress|donot|cancel|archived|abgemeldet|desabon|desinscri|baja|afgemeld/;
const SAYS_SUBSCRIBED =
  /^(?:is|email|has)?(?:subscribed(?:toemails|tonewsletter)?|active|enabled|confirmed|verified|opt(?:ed)?in|newsletter)$|consent$|accepts|^angemeldet$/;
const SAYS_STATUS = /status|statut|estado|stato|статус|^(?:subscriber|subscription|member)?(?:type|state)$/;

function truthOf(cell: string): boolean | undefined {
  const key = keyOf(cell);
  return YES.test(key) || NO.test(key) ? YES.test(key) : undefined;
}

function byWord(cell: string): boolean | undefined {
  const key = keyOf(cell);
  if (LEFT_WORDS.test(key)) return true;
  return SUBSCRIBED_WORDS.test(key) ? false : undefined;
}

/** For a column such as `unsubscribed` or `deleted_at`, where a yes, a date or a count means that someone has left. */
function byMark(cell: string): boolean | undefined {
  if (EMPTY.test(keyOf(cell))) return /^\s*[^\s-]/.test(cell) && keyOf(cell) === "" ? undefined : false;
  return truthOf(cell) ?? (/[1-9]/.test(cell) || byWord(cell));
}

/** For a column such as `subscribed`, which may also hold the day of subscribing. */
function byConsent(cell: string): boolean | undefined {
  const truth = cell === "" ? false : truthOf(cell);
  return truth === undefined ? (byWord(cell) ?? (looksLikeDate(cell) ? false : undefined)) : !truth;
}

/** Returns a reader for a status column, or undefined for other columns. An unclear value never means "subscribed". */
export function statusReaderOf({ key, cells }: Column): HasLeft | undefined {
  if (UNRELATED.test(key)) return undefined;
  const values = [...new Set(cells)].filter(Boolean);
  if (OF_BUSINESS.test(key) && ![key, ...values.map(keyOf)].some((text) => OF_UNSUBSCRIBING.test(text)))
    return undefined;
  if (SAYS_STATUS.test(key) && key !== "state") return values.length === 0 ? undefined : (cell) => byWord(cell);
  if (SAYS_LEFT.test(key)) return byMark;
  if (SAYS_SUBSCRIBED.test(key)) return byConsent;
  // The name is unrecognised, or is `state`, which may be part of a postal address. So the values decide.
  if (values.some((cell) => byWord(cell) === true || CLEARLY_SUBSCRIBED.test(keyOf(cell))))
    return (cell) => (cell === "" ? false : byWord(cell));
  if (key === "state" && values.some((cell) => byWord(cell) === false)) return byWord;
  const isYesOrNo = values.length > 0 && values.every((cell) => truthOf(cell) !== undefined && /\p{L}{2}/u.test(cell));
  return isYesOrNo ? () => undefined : undefined;
}
