import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { Parser } from "htmlparser2";
import { expect } from "vitest";
import { writeFiles } from "./files.js";
import { inkhook } from "./processes.js";
import { makeSite } from "./site.js";

export const OLD = "https://old.example";

const cdata = (text) => `<![CDATA[${text.replaceAll("]]>", "]]]]><![CDATA[>")}]]>`;
const fields = (prefix, values) =>
  Object.entries(values)
    .map(([name, value]) => `<${prefix}${name}>${cdata(String(value))}</${prefix}${name}>`)
    .join("\n");

export const comment = (id, content, more = {}) =>
  `<wp:comment>${fields("wp:comment_", {
    ...{ id, content, author: `Reader ${id}`, author_email: "reader@private.example", author_IP: "203.0.113.9" },
    ...{ date_gmt: `2020-02-${10 + id} 10:00:00`, approved: 1, type: "comment", parent: 0, user_id: 0, ...more },
  })}</wp:comment>`;

export const term = (domain, slug, name = slug) =>
  `<category domain="${domain}" nicename="${slug}">${cdata(name)}</category>`;

/** An item of a WordPress export. Any other key is a `wp:` field. */
export function item(
  id,
  name,
  content = "Text.",
  { site = OLD, title = name, link, guid, excerpt = "", meta = {}, inner = "", ...wp } = {},
) {
  const own = { post_id: id, post_name: name, post_type: "post", status: "publish", post_parent: 0, post_password: "" };
  const dates = { post_date: "2020-01-02 00:30:00", post_date_gmt: "2020-01-01 23:30:00" };
  return `<item><title>${cdata(title)}</title><link>${site}${link ?? `/2020/01/${name}/`}</link>
    <dc:creator>${cdata("owner")}</dc:creator><guid isPermaLink="false">${guid ?? `${site}/?p=${id}`}</guid>
    <content:encoded>${cdata(content)}</content:encoded><excerpt:encoded>${cdata(excerpt)}</excerpt:encoded>
    ${fields("wp:", { ...own, ...dates, ...wp })}${inner}
    ${Object.entries(meta)
      .map(([meta_key, meta_value]) => `<wp:postmeta>${fields("wp:", { meta_key, meta_value })}</wp:postmeta>`)
      .join("")}
  </item>`;
}

export const attachment = (id, url, more = {}) =>
  item(id, `file-${id}`, "", { post_type: "attachment", status: "inherit", attachment_url: url, ...more });

export const wordPressExport = (items, site = OLD) => `<?xml version="1.0" encoding="UTF-8" ?>
<rss version="2.0" xmlns:content="http://purl.org/rss/1.0/modules/content/" xmlns:wp="http://wordpress.org/export/1.2/">
<channel><title>Tea &amp;amp; toast</title><link>${site}</link><description>Notes</description>
<pubDate>Tue, 01 Jun 2021 10:00:00 +0000</pubDate><language>de-DE</language><wp:wxr_version>1.2</wp:wxr_version>
<wp:author>${fields("wp:author_", { id: 1, login: "owner", email: "owner@private.example", display_name: "The Owner" })}</wp:author>
${items.join("\n")}
</channel></rss>`;

export const ghostId = (number) => String(number).padStart(24, "a");

export const ghostPost = (number, slug, html = "<p>Text.</p>", more = {}) => ({
  ...{ id: ghostId(number), uuid: `00000000-0000-4000-8000-00000000000${number}`, title: slug, slug, html },
  ...{ type: "post", status: "published", visibility: "public", published_at: "2020-01-01T23:30:00.000Z", ...more },
});

export const ghostExport = ({ settings = {}, ...tables }, version = "5.130.0") =>
  JSON.stringify({
    db: [
      {
        meta: { exported_on: Date.parse("2021-06-01"), version },
        data: {
          ...tables,
          settings: Object.entries({ title: "Tea", ...settings }).map(([key, value]) => ({ key, value })),
        },
      },
    ],
  });

export const filesIn = (folder) =>
  Object.fromEntries(
    readdirSync(folder, { recursive: true })
      .filter((name) => !name.startsWith(".git/") && statSync(join(folder, name)).isFile())
      .sort()
      .map((name) => [name, readFileSync(join(folder, name), "utf8")]),
  );

/** The words that a reader of some HTML sees. */
export function wordsIn(html) {
  let [text, isHidden] = ["", false];
  const part = (tag) => {
    if (!/^(?:a|b|code|del|em|i|s|span|strong)$/.test(tag)) text += " ";
  };
  new Parser({
    onopentagname(tag) {
      isHidden = /^(?:script|style)$/.test(tag);
      part(tag);
    },
    onclosetag(tag) {
      isHidden = false;
      part(tag);
    },
    ontext(more) {
      if (!isHidden) text += more;
    },
  }).end(html);
  return text.match(/[\p{L}\p{N}]+/gu) ?? [];
}

/** Imports an export into a new site's clone, and pushes that with no edit. */
export async function importAndPush(content, ...flags) {
  const site = await makeSite();
  const file = join(writeFiles(join(site.root, ".."), { export: content }), "export");
  const server = await site.serve();
  const imported = await inkhook(["import", file, site.blog.folder, ...flags]);
  expect(imported.status, imported.output).toBe(0);
  const pushed = await site.blog.publish();
  const leadsTo = async (path) => {
    const { status, headers } = await server.get(path);
    return status === 301 ? headers.get("location") : status;
  };
  return { site, server, file, pushed, leadsTo, report: imported.stdout, files: filesIn(site.blog.folder) };
}

/** What each address answers: where it redirects to, or its status. */
export async function expectAnswers({ leadsTo }, expected) {
  const found = {};
  for (const path of Object.keys(expected)) found[path] = await leadsTo(path);
  expect(found).toEqual(expected);
}
