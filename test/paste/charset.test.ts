import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { charsetOf } from "../../src/paste/charset.js";
import { serveFiles } from "../helpers/in-process.js";

const RUSSIAN = "Привет! Сегодня мы пили чай в саду и говорили о книгах.\n";

async function pasted(content) {
  const site = await serveFiles({});
  const { text } = await site.http
    .put("/paste/a.txt")
    .auth("", await site.key())
    .send(content)
    .expect(200);
  const path = new URL(text).pathname;
  const { body, headers } = await site.bytes(path).expect(200);
  expect(body.equals(content)).toBe(true);
  const charset = headers["content-type"].replace("text/plain; charset=", "");
  return { charset, raw: new TextDecoder(charset).decode(body), view: await site.text(`${path}/view`) };
}

test.each([
  ["windows-1251", RUSSIAN],
  ["koi8-r", RUSSIAN],
  ["shift-jis", "今日は庭でお茶を飲みながら、本の話をしました。\n"],
  ["gbk", "今天我们在花园里喝茶，一起讨论了很多有意思的书。\n"],
  ["windows-1252", "Un café très chaud, avec de la crème brûlée.\n"],
])("a paste in %s keeps its bytes, and can be read raw and in the view", async (encoding, text) => {
  const { charset, raw, view } = await pasted(iconv.encode(text, encoding));
  expect([charset, raw]).toEqual([encoding, text]);
  expect(view).toContain(text.trim());
});

test.each([
  ["after much ASCII", `${"plain line\n".repeat(10_000)}${RUSSIAN}`],
  ["of more than one sample", RUSSIAN.repeat(3000)],
])("Windows-1251 is recognised %s", async (_, text) => {
  expect((await pasted(iconv.encode(text, "windows-1251"))).charset).toBe("windows-1251");
});

test("a stray byte does not garble the view of a UTF-8 log", async () => {
  const { view } = await pasted(Buffer.concat([Buffer.from(RUSSIAN.repeat(3)), Buffer.from([0xff, 10])]));
  expect(view).toContain(RUSSIAN.trim());
});

test("Polish text is never taken for Arabic", () => {
  const polish = "Zażółć gęślą jaźń, bo każdy mógł pójść późną nocą wzdłuż łąk. ".repeat(50);
  expect(charsetOf(iconv.encode(polish, "windows-1250"))).not.toBe("windows-1256");
});
