import { join } from "node:path";
import sharp from "sharp";
import { expect, test } from "vitest";
import { mailHtml } from "../../src/pages/mail/body.js";
import { mailText } from "../../src/pages/mail/text.js";
import { tempFolder, writeFiles } from "../helpers/files.js";
import { AT_ONCE, mailServer, news, untilSent } from "../helpers/followers.js";
import { phonePhoto, picture } from "../helpers/pictures.js";
import { runningSite } from "../helpers/site.js";

const pictureAt = (url) => (url.endsWith(".svg") ? null : { url, width: 2000, height: 1000 });
const convert = (html) => mailHtml(html, { pictureAt, url: "https://blog.example/a/", hasColours: true });

test("mail unfolds details, leaves out what is hidden, and keeps a column's alignment", () => {
  const html = '<details><summary>A</summary>B</details><p hidden>C</p><td style="color:red;text-align:right">D</td>';
  expect(convert(html)).toMatch(/^<div><p style="font-weight:bold">A<\/p>B<\/div><td style="[^"]*text-align:right">D/);
});

test.each([
  ["", "600"],
  ['width="24"', "24"],
  ['width="50%"', "300"],
  ['height="20"', "40"],
  ['style="max-width: 10em"', "170"],
])("a picture with %j is %s pixels wide", (attributes, width) => {
  expect(convert(`<img src="https://a.example/a.png" ${attributes}>`)).toContain(
    `width="${width}" style="max-width:100%;height:auto"`,
  );
});

test("a picture that mail cannot show becomes a link, and a table scrolls in its own box", () => {
  expect(convert('<img src="https://a.example/a.svg" alt="Plan">')).toBe(
    '<a href="https://blog.example/a/">[Plan]</a>',
  );
  expect(convert("<table><tr><td>A</td></tr></table>")).toMatch(/^<div style="[^"]*overflow-x:auto"><table/);
});

test("a data: picture loses its line breaks, and a reversed list stays reversed", () => {
  expect(convert('<img src="data:image/png;base64,AAAA\n BBBB">')).toContain('src="data:image/png;base64,AAAABBBB"');
  expect(convert("<ol reversed><li>A</li></ol>")).toContain("<ol reversed");
});

test("the text part keeps struck words, powers and subscripts", () => {
  expect(mailText("<p><del>not</del> 10<sup>6</sup>, 2<sup>n+1</sup>, H<sub>2</sub>O, 1<sup>st</sup></p>")).toBe(
    "~~not~~ 10^6, 2^(n+1), H_2O, 1st",
  );
});

test("a real mail has only JPEG and PNG pictures, and a long one can be left from its top", async () => {
  const { url, mails } = await mailServer();
  const settings = { "inkhook.toml": '[newsletter]\nfrom = "blog@example.org"' };
  const { site, server, blog } = await runningSite(settings, ...AT_ONCE, "--smtp", url);
  await site.cli("subscribers", "import", join(writeFiles(tempFolder(), { list: "a@example.org" }), "list"));
  const dot = (await picture(8, 8).png().toBuffer()).toString("base64");
  const code = (lines) => `\`\`\`js\n${'const a = f("b", 1);\n'.repeat(lines)}\`\`\``;
  await blog.publish({
    ...news("short", `![](a.webp) ![](b.svg) ![](c.jpg) ![](data:image/png;base64,${dot})\n\n${code(1)}`),
    ...news("long", code(2500)),
    "posts/a.webp": await picture(300, 200).webp().toBuffer(),
    "posts/b.svg": '<svg xmlns="http://www.w3.org/2000/svg" width="200" height="100"><circle r="50"/></svg>',
    "posts/c.jpg": await phonePhoto(),
  });
  await untilSent(site);
  const [short, long] = ["short", "long"].map((name) => mails.find(({ subject }) => subject === name));

  const sources = [...short.html.matchAll(/<img src="(http[^"]+)"/g)].map(([, src]) => src);
  const describe = async (src) => sharp(Buffer.from(await (await fetch(src)).arrayBuffer())).metadata();
  const served = await Promise.all(sources.map(describe));
  expect(served.map(({ format, exif }) => [format, exif])).toEqual(
    ["jpeg", "png", "jpeg"].map((one) => [one, undefined]),
  );
  expect(short.attachments).toMatchObject([{ contentType: "image/png" }]);
  expect(short.html).toMatch(/src="cid:.*<span style="color:#\w+">const/s);

  const unsubscribeAt = ({ html }) => html.indexOf(`${server.url}/-/unsubscribe`);
  expect(unsubscribeAt(short)).toBeGreaterThan(short.html.indexOf("<pre"));
  expect(unsubscribeAt(long)).toBeLessThan(long.html.indexOf("<pre"));
  expect(long.html).not.toContain('<span style="color');
});
