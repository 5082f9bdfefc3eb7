import type { FeedFormat } from "../../content/entry.js";
import type { Table } from "../../content/front-matter/field.js";
import { isUnderDeadline, mapWithDeadline } from "../../support/deadline.js";
import { fingerprint } from "../../support/hash.js";
import { at, textAt, textsAt } from "../data.js";
import { probeFeed } from "../feed-template.js";
import { itemIdsIn } from "../feed-text.js";
import type { Content } from "./content.js";
import { pageVariable } from "./context.js";
import { createFunctions } from "./functions.js";
import type { Templates } from "./templates.js";
import { FILTERS } from "./tera/filters.js";
import { type Host, newBudget, renderTemplate } from "./tera/scope.js";
import { asText, fail } from "./tera/values.js";

/** The variables that tell a feed's template whose feed it is: none, `section`, or `taxonomy` and `term`. */
export type FeedOwner = Table;

interface Selection {
  isShown: boolean;
  limit?: number;
}

const DEADLINE_MS = 5000;
const SAMPLE = pageVariable(
  { title: "a", date: "2001-01-01" },
  { inner: "a.md", url: "/a/", baseUrl: "", lang: "en", date: null },
);

/** Runs a feed's template, to find which pages it leaves out and how many it shows. One that fails shows all. */
export function openFeedSelection(
  name: string,
  format: FeedFormat,
  config: Table,
  content: Content,
  templates: Templates,
) {
  const source = templates.sourceOf(name) ?? "";
  const version = templates.components.size > 0 || !templates.hasTera1 ? 2 : 1;
  const host: Omit<Host, "budget"> = {
    filters: { ...FILTERS, markdown: asText },
    functions: createFunctions({
      config,
      theme: "",
      content,
      language: "",
      seed: "",
      exists: () => false,
      textOf: () => undefined,
    }),
    template: (other) => templates.get(other, version),
    component: templates.callComponent,
    recover: () => "unknown",
  };

  let isTooSlow = false;
  type Item = { page: Table; owner: FeedOwner };
  function render({ page, owner }: Item, count: number): string {
    const pages = Array.from({ length: count }, () => ({ content: "Text", summary: null, ...page }));
    const context = { ...owner, config, pages, lang: page.lang, feed_url: "a", last_updated: page.date };
    const template = templates.get(name, version) ?? fail("it is missing");
    const run = () => renderTemplate(template, { ...host, budget: newBudget() }, context, true);
    if (isUnderDeadline()) return run();
    const [text] = isTooSlow
      ? []
      : mapWithDeadline<null, string | undefined>([null], DEADLINE_MS, run, () => undefined);
    isTooSlow = text === undefined;
    return text ?? fail("it takes too long");
  }
  const probe = probeFeed({ path: name, format, render, sample: { page: SAMPLE, owner: {} } }, []);
  const isUsable = probe.isUnderstood && itemIdsIn(source, format).length > 0;
  const cacheKey = fingerprint(JSON.stringify([source, config]));

  return (page: Table, owner: FeedOwner): Selection => {
    if (!isUsable) return { isShown: true };
    if (probe.idOf({ page, owner }, "") === null) return { isShown: false };
    const whose = [Object.keys(owner), textAt(owner, "section", "path")];
    return { isShown: true, limit: probe.limitFor({ page, owner }, `${cacheKey} ${whose}`) };
  };
}

/** For a theme whose templates are in a submodule, and so were not pushed. These are the keys of tabi, which others copy. */
export function selectByFrontMatter(content: Content) {
  return (page: Table, owner: FeedOwner): Selection => {
    const sources = [page, content.sectionIn(textsAt(page, "ancestors").at(-1) ?? "")];
    const isSet = (key: string) =>
      sources.map((source) => at(source, "extra", key)).find((value) => value !== undefined) === true;
    return { isShown: !isSet("hide_from_feed") && !(Object.keys(owner).length === 0 && isSet("hide_from_main_feed")) };
  };
}
