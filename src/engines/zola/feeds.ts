import type { Listing } from "../../content/entry.js";
import type { Table } from "../../content/front-matter/field.js";
import type { Problem } from "../../content/problems.js";
import { numberAt, textAt, textsAt } from "../data.js";
import { feedTemplate } from "../feed-template.js";
import { feed, feedFormatOf, firstIdIn, idsInDoubt } from "../listings.js";
import type { Repository } from "../repository.js";
import { createNunjucks } from "../tags/nunjucks.js";

export type FeedsAt = (folder: string, title: string, page: Table & { permalink: string }) => Listing[];

/** Each version of Zola has had its own word for this. */
export const wantsFeeds = (table: Table): boolean =>
  [table.generate_feeds, table.generate_feed, table.generate_rss].includes(true);

export async function openFeeds(repository: Repository, config: Table, problems: Problem[]): Promise<FeedsAt> {
  const written = textsAt(config.feed_filenames ?? config.feed_filename);
  const names = written.length > 0 ? written : [config.generate_rss === true ? "rss.xml" : "atom.xml"];
  const limit = numberAt(config, "feed_limit") ?? numberAt(config, "rss_limit");
  const pathsOf = (name: string) => [`templates/${name}`, `themes/${textAt(config, "theme")}/templates/${name}`];
  const texts = await repository.read(names.flatMap(pathsOf));

  const feeds = names.map((url) => {
    const path = pathsOf(url).find((candidate) => texts.has(candidate)) ?? "";
    const text = texts.get(path);
    const facts = { url, limit, format: feedFormatOf(text ?? "") ?? (url.includes("rss") ? "rss" : "atom") };
    if (text === undefined) return { ...facts, idOf: (_: Table, address: string) => address };
    // Tera is near enough to Nunjucks for the line that writes an id.
    const same = (value: unknown) => value;
    const otherwise = (value: unknown, options: unknown) => value ?? Reflect.get(Object(options), "value");
    const environment = createNunjucks({
      filters: { safe: same, escape_xml: same, default: otherwise },
      marksUnknown: true,
    });
    const variable = [...text.matchAll(/\bfor (\w+) in (?:\w+\.)?pages\b/g)].at(-1)?.[1] ?? "page";
    const template = `<item><id>${firstIdIn(text) ?? ""}</id></item>`;
    const render = (page: Table) => environment.renderString(template, { config, [variable]: page });
    const made = feedTemplate<Table>({ ...facts, format: "rss" }, render, {
      permalink: "a",
      path: "a",
      slug: "a",
      date: "a",
      extra: {},
    });
    if (!made.isUnderstood) problems.push(idsInDoubt(path));
    return { ...made, ...facts };
  });

  return (folder, title, page) =>
    feeds.map(({ url, format, idOf }) =>
      feed(folder + url, format, title, idOf(page, page.permalink) ?? page.permalink, limit),
    );
}
