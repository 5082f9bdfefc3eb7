import { stringify } from "smol-toml";
import { z } from "zod";
import { DateError, parseDate } from "./dates.js";
import { decodeText } from "./decode.js";
import { lineOfKey, parseToml } from "./front-matter/toml.js";
import { ContentError } from "./problems.js";

export const ADDRESSES_FILE = "inkhook-addresses.toml";

const HEAD = `# The addresses, feed ids and heading ids that these entries had on the old site. They win over everything else.
# \`inkhook adopt\` wrote this file. You may edit it.

`;

function isDate(written: string): boolean {
  try {
    return Number.isFinite(parseDate(written, "UTC").time);
  } catch (thrown) {
    if (thrown instanceof DateError) return false;
    throw thrown;
  }
}

const text = z.string("must be text in quotes").min(1, "must not be empty");
const texts = z.array(text, 'must be a list, like ["/a/", "/b/"]');
const headings = z.record(z.string(), text, 'must be a table of "old-id" = "new-id"');
const addressesSchema = z.strictObject(
  {
    feeds: texts.default([]),
    feed_from: text.refine(isDate, 'must be a date like "2021-03-04"').optional(),
    entries: z
      .record(
        z.string(),
        z.strictObject(
          { url: text.optional(), id: text.optional(), aliases: texts.optional(), headings: headings.optional() },
          "takes url, id, aliases and headings",
        ),
        'must be tables such as [entries."posts/a.md"]',
      )
      .default({}),
    redirects: z.record(z.string(), text, 'must be a table of "/old/" = "/new/"').default({}),
  },
  "takes feeds, feed_from, entries and redirects",
);

/** The feed addresses and entry addresses that a blog keeps from its old site. Entries are keyed by path. */
export type Addresses = z.output<typeof addressesSchema>;

export const NO_ADDRESSES: Addresses = addressesSchema.parse({});

export function readAddresses(bytes: Buffer): Addresses {
  const source = decodeText(bytes).text;
  const result = addressesSchema.safeParse(parseToml(source));
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  const keys = issue?.path.map(String) ?? [];
  const unknown = issue?.code === "unrecognized_keys" ? issue.keys.slice(0, 1) : [];
  const message = [issue?.message, ...unknown.map((key) => `not \`${key}\``)].join(", ");
  throw new ContentError(
    `${keys.length > 0 ? `\`${keys.at(-1)}\`` : "this file"} ${message}`,
    lineOfKey(source, [...keys, ...unknown]),
  );
}

export const writeAddresses = (addresses: Addresses): string => `${HEAD}${stringify(addresses).trimEnd()}\n`;
