import { createServer, get } from "node:http";
import { buffer } from "node:stream/consumers";

const [url = "", port] = process.argv.slice(2);

get(url, { headers: { "accept-encoding": "gzip" } }, async (original) => {
  const body = await buffer(original);
  // Node adds these three by itself.
  const headers = Object.entries(original.headers).flatMap(([name, value]) =>
    /^(?:date|connection|keep-alive)$/.test(name) ? [] : [name, String(value)],
  );
  createServer((_, response) => response.writeHead(200, headers).end(body)).listen(Number(port), "127.0.0.1");
});
