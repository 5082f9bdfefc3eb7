import { stringify } from "smol-toml";
import { z } from "zod";
import { decodeText } from "./decode.js";
import { lineOfKey, parseToml } from "./front-matter/toml.js";
import { ContentError } from "./problems.js";

export const ADDRESSES_FILE = "inkhook-addresses.toml";

const HEAD = `# The addresses and feed ids that these entries had on the old site. They win over everything else.
# \`inkhook adopt\` wrote this file. You may edit it.

`;

const text = z.string("must be text in quotes").min(1, "must not be empty");
const texts = z.array(text, 'must be a list, like ["/a/", "/b/"]');
const addressesSchema = z.strictObject(
  {
    feeds: texts.default([]),
    feed_from: text.refine((date) => !Number.isNaN(Date.parse(date)), 'must be a date like "2021-03-04"').optional(),
    entries: z
      .record(
        z.string(),
        z.strictObject(
          { url: text.optional(), id: text.optional(), aliases: texts.optional() },
          "takes url, id and aliases",
        ),
        'must be tables such as [entries."posts/a.md"]',
      )
      .default({}),
    redirects: z.record(z.string(), text, 'must be a table of "/old/" = "/new/"').default({}),
  },
  "takes feeds, feed_from, entries and redirects",
);

/** What a blog keeps of its old site: the feed's addresses, and each entry's own, by its path. */
export type Addresses = z.output<typeof addressesSchema>;

export const NO_ADDRESSES: Addresses = addressesSchema.parse({});

export function readAddresses(bytes: Buffer): Addresses {
  const source = decodeText(bytes).text;
  const result = addressesSchema.safeParse(parseToml(source));
  if (result.success) return result.data;
  const { path = [], message } = result.error.issues[0] ?? {};
  const keys = path.map(String);
  throw new ContentError(`${keys.length > 0 ? `\`${keys.at(-1)}\`` : "this file"} ${message}`, lineOfKey(source, keys));
}

export const writeAddresses = (addresses: Addresses): string => `${HEAD}${stringify(addresses).trimEnd()}\n`;
