import { z } from "zod";
import { EPISODES_SECTION, LIST_ORDERS } from "../list-names.js";
import { taxonomiesOf } from "../taxonomies.js";
import { filled, flag, list, permalink, table } from "./values.js";

/** These folders and addresses have another meaning already. */
const TAKEN_NAME =
  /^(?:archive|search|projects|paste|pages?|drafts?|feed|rss|assets|images|img|public|static|views|data|content|source|\d{4})$/;

/** The name of a section or a taxonomy is a folder and the start of an address. */
function checkListName(name: string, isTaken: boolean, path: string[], context: z.RefinementCtx): void {
  const report = (message: string) => context.addIssue({ code: "custom", path, message });
  if (!/^[\p{L}\p{N}][\p{L}\p{M}\p{N}_-]*$/u.test(name))
    report(`cannot use the name "${name}"; use one word of letters, digits and hyphens`);
  else if (isTaken || TAKEN_NAME.test(name)) report(`cannot use the name "${name}", which is taken; choose another`);
}

const listName = (written: string) => written.toLowerCase().normalize();

const section = table({
  title: filled.optional(),
  permalink: permalink.optional(),
  home: flag.default(true),
  order: z.enum(LIST_ORDERS, 'must be "newest", "oldest" or "title"').optional(),
});

export const sections = z
  .record(z.string(), section, "must have a table for each section, such as [sections.notes]")
  .transform((written) => Object.fromEntries(Object.entries(written).map(([name, one]) => [listName(name), one])));

export const taxonomies = list(filled.transform(listName));

/** Checks the names of the sections and the taxonomies, which share the top of the site's addresses. */
export function checkLists(
  settings: { sections?: z.output<typeof sections>; taxonomies?: string[] },
  context: z.RefinementCtx,
): void {
  for (const name of settings.taxonomies ?? [])
    checkListName(name, name === EPISODES_SECTION || name === "posts", ["taxonomies"], context);
  for (const [name, { home: _, ...others }] of Object.entries(settings.sections ?? {})) {
    checkListName(name, taxonomiesOf(settings).includes(name), ["sections", name], context);
    for (const key of name === EPISODES_SECTION ? Object.keys(others) : [])
      context.addIssue({ code: "custom", path: ["sections", name, key], message: "has no effect on shows; remove it" });
  }
}
