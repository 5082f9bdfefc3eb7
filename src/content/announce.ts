import { canonicalKey, type Field } from "./front-matter/field.js";
import { type Finding, warning } from "./problems.js";
import { CHANNELS } from "./settings/features.js";

const KNOWN: string[] = ["true", "yes", "on", "false", "no", "off", ...CHANNELS];

/** A name that is no channel would quietly keep an entry from its followers. */
export const checkAnnounce = (fields: Field[]): Finding[] =>
  fields.flatMap(({ key, value, line }) => {
    if (canonicalKey(key) !== "announce") return [];
    const names =
      String(value ?? "")
        .toLowerCase()
        .match(/[\p{L}\d]+/gu) ?? [];
    const unknown = names.find((name) => !KNOWN.includes(name));
    return unknown
      ? warning(line, `\`announce\` has no channel "${unknown}"; write false, or some of ${CHANNELS.join(", ")}`)
      : [];
  });
