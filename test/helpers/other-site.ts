import { once } from "node:events";
import { createServer } from "node:http";
import { buffer } from "node:stream/consumers";
import { onTestFinished } from "vitest";

/**
 * Another site, on loopback. `pages` maps a path to its HTML, or to a function that answers; it can be changed later.
 * `requests` holds all that it was asked.
 */
export async function otherSite(pages = {}, host = "127.0.0.1") {
  const requests = [];
  const server = createServer(async (request, response) => {
    const { method, url, headers } = request;
    const seen = { method, url, headers, body: (await buffer(request)).toString() };
    requests.push(seen);
    const page = pages[url] ?? pages[url.split("?")[0]];
    if (typeof page === "function") page(response, seen);
    else response.writeHead(page === undefined ? 404 : 200, { "Content-Type": "text/html" }).end(page);
  });
  await once(server.listen(0, host), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  return { url: `http://${host}:${server.address().port}`, pages, requests };
}

export const answering =
  (status, headers = {}, body = "") =>
  (response) =>
    response.writeHead(status, headers).end(body);
