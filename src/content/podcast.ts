import { isWebUrl } from "../support/urls.js";
import type { Episode, Show } from "./entry.js";
import { asBoolean, asList, asText, type FieldReader } from "./fields.js";
import { isTable, type Value } from "./front-matter/field.js";
import { error, type Finding, warning } from "./problems.js";

export function readShow(fields: FieldReader, hasArtwork: boolean, findings: Finding[]): Show {
  // Apple's names hold "&", and "Arts > Books" names a subcategory.
  const names = fields.all("category", "categories").flatMap(({ value }) => asList(value, /,/));
  const owner = fields.first("owner")?.value;
  if (!hasArtwork)
    findings.push(warning(1, "this show has no artwork, which Apple Podcasts requires; add `image: cover.jpg`"));
  if (names.length === 0)
    findings.push(warning(1, "this show has no category, which Apple Podcasts requires; add `category: Technology`"));
  return {
    categories: names.map((name) => name.split(/\s*[>/]\s*/)),
    explicit: asBoolean(fields.first("explicit")?.value) ?? false,
    email: fields.text("email", "owneremail") ?? (isTable(owner) ? asText(owner.email) : null),
    language: fields.text("language", "lang"),
    serial: fields.text("type")?.toLowerCase() === "serial",
  };
}

export function readEpisode(fields: FieldReader, findings: Finding[]): Episode | null {
  const field = fields.first("audio", "enclosure");
  const details = isTable(field?.value) ? field.value : {};
  const audio = asText(details.file ?? field?.value);
  if (!field || !audio) {
    findings.push(error(1, "this episode has no audio; add `audio: FILE`, or `audio: URL` with `length: BYTES`"));
    return null;
  }
  const length = wholeNumber(
    details.length ?? details.size ?? fields.first("length", "audiolength", "size", "audiosize", "bytes")?.value,
  );
  if (isWebUrl(audio) && !length) {
    findings.push(error(field.line, "audio on another server needs its size in bytes; add `length: BYTES`"));
  }
  const episodeType = fields.text("episodetype")?.toLowerCase() ?? "";
  return {
    audio,
    length,
    type: asText(details.type) ?? fields.text("audiotype"),
    duration: readDuration(details.duration ?? fields.first("duration")?.value),
    transcript: fields.text("transcript"),
    chapters: readChapters(fields, findings),
    number: wholeNumber(fields.first("episode", "number")?.value),
    season: wholeNumber(fields.first("season")?.value),
    episodeType: ["full", "trailer", "bonus"].includes(episodeType) ? episodeType : null,
    explicit: asBoolean(fields.first("explicit")?.value),
  };
}

function readChapters(fields: FieldReader, findings: Finding[]): string | null {
  const field = fields.first("chapters");
  if (!field || !Array.isArray(field.value)) return asText(field?.value);
  findings.push(warning(field.line, "a list of chapters does not reach the feed; name a JSON chapters file instead"));
  return null;
}

function wholeNumber(value: Value | undefined): number | null {
  const digits = (asText(value) ?? "").replace(/[,_ ]/g, "");
  return /^\d{1,15}$/.test(digits) ? Number(digits) : null;
}

/** Seconds, `MM:SS` or `HH:MM:SS`. */
function readDuration(value: Value | undefined): number | null {
  const text = asText(value) ?? "";
  if (!/^\d+(?::\d+){0,2}(?:\.\d+)?$/.test(text)) return null;
  return Math.round(text.split(":").reduce((seconds, part) => seconds * 60 + Number(part), 0));
}
