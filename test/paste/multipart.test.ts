import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import fc from "fast-check";
import { expect, test } from "vitest";
import { readParts } from "../../src/paste/multipart.js";

async function parse(text, chunkSize = 1000) {
  const bytes = Buffer.from(text);
  const chunks = [];
  for (let at = 0; at < bytes.length; at += chunkSize) chunks.push(bytes.subarray(at, at + chunkSize));
  const parts = [];
  for await (const part of readParts(Readable.from(chunks), 'multipart/form-data; boundary="xy"'))
    parts.push({ ...part, content: String(await buffer(part.chunks)) });
  return parts;
}

const part = (parameters, content = "a") =>
  `--xy\r\nContent-Disposition: form-data; ${parameters}\r\n\r\n${content}\r\n`;

test("content that resembles the boundary is kept, however the body is split", async () => {
  const content = fc.string({ unit: fc.constantFrom("\r", "\n", "-", "\r\n--x", "\r\n\r\n", "é") });
  const property = fc.asyncProperty(fc.array(content), fc.integer({ min: 1, max: 80 }), async (contents, size) => {
    const body = `preamble\r\n${contents.map((text) => part("name=a", text)).join("")}--xy--\r\nepilogue`;
    expect((await parse(body, size)).map((found) => found.content)).toEqual(contents);
  });
  await fc.assert(property);
});

test.each([
  ['filename="café; \\"a\\".txt"', 'café; "a".txt'],
  ['filename="C:\\notes\\a.txt"', "C:\\notes\\a.txt"],
  ["FILENAME=a.txt", "a.txt"],
  ["filename=a.txt; filename*=UTF-8''caf%C3%A9.txt", "café.txt"],
  ["filename*=iso-8859-1'fr'caf%E9.txt", "café.txt"],
  ['\r\n filename="folded.txt"', "folded.txt"],
  ['filename=""', undefined],
])("the file name in %j", async (parameters, filename) => {
  const [found] = await parse(`${part(`name="upload"; ${parameters}`)}--xy--`);
  expect(found).toMatchObject({ name: "upload", filename, isFile: filename !== undefined });
});

test.each([
  ["no last boundary", part("name=a")],
  ["text after a boundary", `${part("name=a")}--xyz\r\nA: b\r\n\r\nc\r\n--xy--`],
  ["oversized headers", `${part(`name=${"a".repeat(20_000)}`)}--xy--`],
])("a body with %s is refused", async (_, body) => {
  await expect(parse(body)).rejects.toMatchObject({ status: 400 });
});
