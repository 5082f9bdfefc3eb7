import type { Moment } from "../../content/dates.js";
import type { Listing } from "../../content/entry.js";
import { isTable, type Table, type Value } from "../../content/front-matter/field.js";
import { at, tableAt, textAt, textsAt } from "../data.js";
import { list, periodTitle } from "../listings.js";
import { dateTokens, fill, slugify } from "./addresses.js";

const PERIODS = { year: "/:year/", month: "/:year/:month/", day: "/:year/:month/:day/" };

const singular = (key: string) => (key === "series" ? key : key.replace(/ies$/, "y").replace(/s$/, ""));

/** What jekyll-archives writes for posts, or jekyll-archives-v2, which has the same settings for each collection. */
export function archivesOf(post: { collection: string }, date: Moment, config: Table): Listing[] {
  const { collection } = post;
  const ofCollection = at(config, "jekyll-archives", collection);
  const isV2 = isTable(ofCollection);
  if (!isV2 && collection !== "posts") return [];
  const options = isV2 ? ofCollection : tableAt(config, "jekyll-archives");
  const data = post as Record<string, Value>;
  const enabled = textsAt(options, "enabled");
  const isOn = (name: string) => options.enabled === true || enabled.includes("all") || enabled.includes(name);
  const urlOf = (key: string, usual: string, name = "") =>
    fill(textAt(options, "permalinks", isV2 ? key : singular(key)) ?? (isV2 ? `/:collection${usual}` : usual), {
      ...dateTokens(date),
      collection: () => collection,
      name: () => slugify(name),
      type: () => singular(key),
    });
  const keys = isV2 ? Object.keys(data).filter((key) => Array.isArray(data[key])) : ["tags", "categories"];
  return [
    ...(["year", "month", "day"] as const)
      .filter(isOn)
      .map((period) => list(urlOf(period, PERIODS[period]), periodTitle(date, period))),
    ...keys
      .filter(isOn)
      .flatMap((key) => textsAt(data, key).map((name) => list(urlOf(key, "/:type/:name/", name), name))),
  ];
}
