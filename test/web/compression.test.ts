import { once } from "node:events";
import { createServer } from "node:http";
import { connect } from "node:net";
import { text } from "node:stream/consumers";
import { brotliCompress } from "node:zlib";
import { expect, onTestFinished, test, vi } from "vitest";
import { represent, send } from "../../src/web/http/representation.js";
import { serveFiles } from "../helpers/in-process.js";

vi.mock("node:zlib", async (original) => {
  const zlib = await original();
  return { ...zlib, brotliCompress: vi.fn(zlib.brotliCompress) };
});

test("requests that arrive together for a large page share one compression", async () => {
  const body = "Some words. ".repeat(20_000);
  const page = represent(200, { "Content-Type": "text/plain" }, body);
  const waiting = [];
  const server = createServer((...exchange) => {
    if (waiting.push(exchange) === 5) for (const [request, response] of waiting) send(request, response, page);
  }).listen(0, "127.0.0.1");
  onTestFinished(() => server.close().closeAllConnections());
  await once(server, "listening");

  const get = () => fetch(`http://127.0.0.1:${server.address().port}/`, { headers: { "accept-encoding": "br" } });
  for (const response of await Promise.all(Array.from({ length: 5 }, get))) expect(await response.text()).toBe(body);
  expect(brotliCompress).toHaveBeenCalledTimes(1);
});

test("a client that closes its side after the request still gets a page that has to be compressed", async () => {
  const { url } = await serveFiles({ "posts/2020-01-02-a.md": "# A" });
  const socket = connect(new URL(url).port, "127.0.0.1");
  socket.end("GET / HTTP/1.1\r\nHost: blog\r\nAccept-Encoding: gzip\r\n\r\n");
  expect(await text(socket)).toMatch(/^HTTP\/1.1 200 .*Content-Encoding: gzip/s);
});
