import { createHash } from "node:crypto";
import { posix } from "node:path";
import { isDataExtension, readDataFile } from "../../content/data-files.js";
import type { Table } from "../../content/front-matter/field.js";
import { ContentError } from "../../content/problems.js";
import { fingerprint } from "../../support/hash.js";
import { encodePath, isExternal } from "../../support/urls.js";
import { at, tableAt } from "../data.js";
import { type Content, ROOT, slugOf } from "./content.js";
import { taxonomiesOf } from "./taxonomies.js";
import type { Host } from "./tera/scope.js";
import { type Arguments, asNumber, asText, type Data, fail } from "./tera/values.js";

const MAX_RANGE = 100_000;
/** Pictures are not read here. Inkhook adds their sizes when it serves a page. */
const UNKNOWN_SIZE = { width: Number.NaN, height: Number.NaN };

export interface Surroundings {
  config: Table;
  theme: string;
  content: Content;
  /** The language of the page, or "" for the main one. */
  language: string;
  /** Makes its random numbers repeatable. */
  seed: string;
  exists(path: string): boolean;
  textOf(path: string): string | undefined;
}

function range({ start = 0, end, step_by = 1 }: Arguments): Data {
  const length = Math.ceil((asNumber(end) - asNumber(start)) / asNumber(step_by));
  if (length > MAX_RANGE) fail("its range is too long");
  return Array.from({ length }, (_, index) => asNumber(start) + index * asNumber(step_by));
}

function parseData(text: string, format: string): Data {
  if (/^(?:bibtex|bib|xml)$/.test(format)) return fail(`Inkhook does not read ${format} data`);
  try {
    const data = isDataExtension(`.${format}`) ? readDataFile(`.${format}`, text) : text;
    if (format !== "csv" || !Array.isArray(data)) return data;
    const headers = Object.keys(tableAt(data[0]));
    return { headers, records: data.map((row) => headers.map((header) => at(row, header) ?? "")) };
  } catch (thrown) {
    if (thrown instanceof ContentError) return fail(`its data has an error: ${thrown.message}`);
    throw thrown;
  }
}

/** Zola's functions. None of them uses the network, the disk or the environment. */
export function createFunctions({
  config,
  theme,
  content,
  language,
  seed,
  exists,
  textOf,
}: Surroundings): Host["functions"] {
  /** The places in which Zola looks for a file, in its order. */
  const placesOf = (written: Data) => {
    const path = asText(written).replace(/^@\//, "content/");
    return ["", "static/", "content/", `${theme}static/`].map((folder) => posix.join(folder || ".", path));
  };
  const languageOf = (lang: Data) => (lang === config.default_language ? "" : asText(lang ?? language));
  /** Themes load a section's file to ask whether it exists. */
  const loaded = (path: string) =>
    textOf(path) ?? (path.startsWith(ROOT) && content.sectionIn(path.slice(ROOT.length)) ? "+++" : undefined);
  let draws = 0;

  return {
    range,
    throw: ({ message }) => fail(asText(message)),
    now: ({ timestamp }) => (timestamp ? Math.floor(Date.now() / 1000) : new Date().toISOString()),
    get_env: (args) => args.default ?? fail("it reads an environment variable"),
    get_random({ start = 0, end }) {
      draws += 1;
      const number = Buffer.from(fingerprint(`${seed} ${draws}`)).readUIntBE(0, 6);
      return asNumber(start) + (number % (asNumber(end) - asNumber(start)));
    },
    get_url({ path, trailing_slash, lang }) {
      const written = asText(path);
      if (written.startsWith("@/") || isExternal(written)) return written;
      const prefix = lang === undefined ? "" : languageOf(lang);
      const hasPrefix = posix.join("/", written).startsWith(`/${prefix}/`);
      return posix.join("/", hasPrefix ? "" : prefix, written, trailing_slash ? "/" : "");
    },
    get_hash({ literal, path, sha_type = 384, base64 = true }) {
      if (![256, 384, 512].includes(asNumber(sha_type))) fail("`sha_type` must be 256, 384 or 512");
      const text = literal ?? placesOf(path).map(textOf).find(Boolean) ?? fail(`it cannot read ${asText(path)}`);
      return createHash(`sha${sha_type}`)
        .update(asText(text))
        .digest(base64 ? "base64" : "hex");
    },
    /** The section has no `pages`, so a template that lists them fails. */
    get_section({ path }) {
      const section = content.sectionIn(asText(path)) ?? fail(`there is no section ${asText(path)}`);
      const { folder, language: own } = content.fileAt(asText(path));
      const url = posix.join("/", own, folder);
      return {
        title: null,
        description: null,
        extra: {},
        ...section,
        path: url,
        permalink: url,
        relative_path: asText(path),
      };
    },
    get_taxonomy_url({ kind, name, term = name, lang }) {
      const taxonomy = taxonomiesOf(config, languageOf(lang)).find((one) => one.name === kind);
      return `${taxonomy?.url ?? fail("there is no such taxonomy")}${slugOf(asText(term), config, "taxonomies")}/`;
    },
    get_image_metadata({ path, allow_missing }) {
      const format = posix.extname(asText(path)).slice(1).toLowerCase();
      return allow_missing && !placesOf(path).some(exists) ? null : { ...UNKNOWN_SIZE, format };
    },
    resize_image({ path }) {
      const file = placesOf(path).find(exists) ?? fail(`there is no picture ${asText(path)}`);
      const url = encodePath(`/${file.replace(/^(?:content|(?:themes\/[^/]+\/)?static)\//, "")}`);
      return { ...UNKNOWN_SIZE, orig_width: Number.NaN, orig_height: Number.NaN, url, static_path: file };
    },
    load_data({ path, url, literal, format, required = true }) {
      if (literal !== undefined) return parseData(asText(literal), asText(format ?? "plain"));
      const texts = url === undefined ? placesOf(path).map(loaded) : [];
      const text = texts.find((one) => one !== undefined);
      if (text !== undefined) return parseData(text, asText(format ?? posix.extname(asText(path)).slice(1)));
      if (!required) return null;
      return fail(url === undefined ? `it cannot read ${asText(path)}` : "Inkhook does not load data from a URL");
    },
    trans({ key, lang }) {
      const own = at(config, "languages", asText(lang ?? config.default_language), "translations", asText(key));
      return own ?? at(config, "translations", asText(key)) ?? fail(`there is no translation of ${asText(key)}`);
    },
  };
}
