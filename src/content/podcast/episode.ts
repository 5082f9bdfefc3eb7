import { isWebUrl } from "../../support/urls.js";
import type { Entry, Episode } from "../entry.js";
import { asText, type FieldReader } from "../fields.js";
import { asFileOrUrl } from "../file-names.js";
import { type Field, innerField } from "../front-matter/field.js";
import { error, type Finding, warning } from "../problems.js";
import { appleTypeOf, isMediaType } from "./audio-types.js";
import { secondsOf } from "./clock.js";
import { readExplicit, readOptional } from "./shared-fields.js";

export function readEpisode(fields: FieldReader, findings: Finding[]): Episode | null {
  const field = fields.first("audio", "enclosure");
  const audio = asFileOrUrl((innerField(field, "file") ?? field)?.value);
  if (!field || !audio) {
    findings.push(error(1, "this episode has no audio; add `audio: FILE`, or `audio: URL` with `length: BYTES`"));
    return null;
  }
  const length = readLength(
    innerField(field, "length", "size") ?? fields.first("length", "audiolength", "size", "audiosize", "bytes"),
  );
  if (isWebUrl(audio) && !length) {
    findings.push(error(field.line, "audio on another server needs its size in bytes; add `length: BYTES`"));
  }
  if (!appleTypeOf(audio)) {
    const message = `Apple Podcasts plays only .mp3, .m4a, .mp4, .m4v, .mov and .pdf files; use one instead of ${audio}`;
    findings.push(warning(field.line, message));
  }
  const duration = innerField(field, "duration") ?? fields.first("duration");
  const count = (...keys: string[]) => readOptional(fields.first(...keys), asCount, "a whole number from 1", findings);
  return {
    audio,
    length,
    type: readAudioType(innerField(field, "type") ?? fields.first("audiotype"), audio, findings),
    duration: readOptional(duration, asSeconds, "seconds, `MM:SS` or `HH:MM:SS`", findings),
    transcript: asFileOrUrl(fields.first("transcript")?.value),
    chapters: readChapters(fields, findings),
    number: count("episode", "number"),
    season: count("season"),
    episodeType: readOptional(fields.first("episodetype"), asEpisodeType, "`full`, `trailer` or `bonus`", findings),
    explicit: readExplicit(fields, findings),
  };
}

/** Apple Podcasts orders a serial by episode number. Trailers and bonus episodes need none. */
export function checkNumbering({ episode, draft }: Entry, isSerial: boolean): Finding[] {
  if (draft || !isSerial || !episode || episode.number || (episode.episodeType ?? "full") !== "full") return [];
  return [warning(1, "this episode of a serial show has no number, which Apple Podcasts requires; add `episode: 1`")];
}

function readAudioType(field: Field | undefined, audio: string, findings: Finding[]): string | null {
  const expected = appleTypeOf(audio);
  const fits = (type: string) =>
    expected ? type === expected || (type === "audio/mp4" && /m4a|mp4/.test(expected)) : isMediaType(type);
  const parse = (text: string) => (fits(text.toLowerCase()) ? text.toLowerCase() : null);
  return readOptional(field, parse, expected ? `\`${expected}\`` : "a type such as `audio/mpeg`", findings);
}

function readChapters(fields: FieldReader, findings: Finding[]): string | null {
  const field = fields.first("chapters");
  if (!field || !Array.isArray(field.value)) return asFileOrUrl(field?.value);
  findings.push(
    warning(field.line, "a list of chapters is not included in the feed; name a JSON chapters file instead"),
  );
  return null;
}

function readLength(field: Field | undefined): number | null {
  const digits = (asText(field?.value) ?? "").replace(/[,_ ]/g, "");
  return /^\d{1,15}$/.test(digits) ? Number(digits) : null;
}

const asCount = (text: string) => (/^0*[1-9]\d{0,14}$/.test(text) ? Number(text) : null);
const asEpisodeType = (text: string) => (/^(?:full|trailer|bonus)$/i.test(text) ? text.toLowerCase() : null);

const asSeconds = (text: string) => (text.includes(",") ? null : Math.round(secondsOf(text) ?? 0) || null);
