import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { isPublicAddress } from "../../src/remote/addresses.js";
import { createClient, RefusedFetch } from "../../src/remote/client.js";
import { answering, otherSite } from "../helpers/other-site.js";

test("only addresses of the open internet are public", () => {
  const closed =
    `0.0.0.0 10.1.2.3 100.64.0.1 127.0.0.1 127.9.9.9 169.254.1.1 172.16.0.1 172.31.255.255 192.0.0.8 192.168.1.1
    198.18.0.1 224.0.0.1 240.0.0.1 255.255.255.255 :: ::1 fc00::1 fd12::1 fe80::1 fe80::1%eth0 fec0::1 ff02::1 ::ffff:10.0.0.1
    ::ffff:7f00:1 ::7f00:1 64:ff9b::a00:1 64:ff9b:1::101:101 2002:a00:1:: 2001::1 localhost`.split(/\s+/);
  const open = "1.2.3.4 172.32.0.1 100.128.0.1 2a00::1 ::ffff:1.2.3.4 64:ff9b::102:304".split(" ");
  expect([...closed, ...open].filter(isPublicAddress)).toEqual(open);
});

test("the rule holds for an address, a name and a redirect, before anything is sent", async () => {
  const closed = await otherSite({ "/": "x" });
  const byName = closed.url.replace("127.0.0.1", "localhost");
  const pages = {
    "/": "x",
    "/a": answering(302, { Location: closed.url }),
    "/b": answering(307, { Location: byName }),
  };
  const open = await otherSite(pages, "127.0.0.2");
  const client = createClient({ allows: (address) => address === "127.0.0.2" });
  expect((await client.fetch(open.url)).status).toBe(200);
  for (const url of [closed.url, byName, `${open.url}/a`, `${open.url}/b`])
    await expect(client.fetch(url), url).rejects.toThrow(RefusedFetch);
  await expect(createClient().fetch(closed.url)).rejects.toThrow(RefusedFetch);
  expect(closed.requests).toEqual([]);
});

test("size, time and hops are capped", async () => {
  const { url, requests } = await otherSite({
    "/loop": answering(302, { Location: "/loop" }),
    "/file": answering(302, { Location: "file:///a" }),
    "/packed": answering(200, { "Content-Encoding": "gzip" }, gzipSync(Buffer.alloc(5_000_000))),
    "/endless": (response) => response.write("x"),
  });
  const client = createClient({ allows: () => true, maxBytes: 1000 });
  await expect(client.fetch(`${url}/loop`)).rejects.toThrow("more than 5 times");
  expect(requests).toHaveLength(6);
  await expect(client.fetch(`${url}/file`)).rejects.toThrow(RefusedFetch);
  expect(await client.fetch(`${url}/packed`)).toMatchObject({ isCut: true, body: Buffer.alloc(1000) });
  await expect(createClient({ allows: () => true, timeoutMs: 200 }).fetch(`${url}/endless`)).rejects.toThrow(
    "no complete response",
  );
});
