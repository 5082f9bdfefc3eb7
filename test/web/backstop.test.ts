import { join } from "node:path";
import { expect, test } from "vitest";
import { tempFolder, writeFiles } from "../helpers/files.js";
import { makeSite, serve } from "../helpers/site.js";

/** Loaded into the real program. It stands for a bug: the answer to /-/health is never sent, and something throws. */
const SABOTAGE = `
const { ServerResponse } = require("node:http");
const { stat } = require("node:fs");
const { end } = ServerResponse.prototype;
const { writeHead } = ServerResponse.prototype;
ServerResponse.prototype.writeHead = function (status, ...rest) {
  const way = this.req.headers["x-throw-in"];
  if (!way || status !== 200) return writeHead.call(this, status, ...rest);
  const fail = () => { throw new Error("thrown in " + way); };
  ({
    listener: fail,
    timer: () => setTimeout(fail),
    tick: () => process.nextTick(fail),
    callback: () => stat(".", fail),
    promise: () => void Promise.resolve().then(fail),
    stream: () => this.req.on("end", fail).resume(),
    close: () => end.call(writeHead.call(this.on("close", fail), 202)),
  })[way]();
  return { end() {} };
};`;

test.each([1, 2])("with %i workers, an unforeseen throw fails its own request alone", async (workers) => {
  const site = await makeSite();
  const preload = join(writeFiles(tempFolder(), { "sabotage.cjs": SABOTAGE }), "sabotage.cjs");
  const server = await serve(site.root, ["--workers", String(workers)], { env: { NODE_OPTIONS: `-r "${preload}"` } });
  const get = async (path, way) => (await server.get(path, { headers: way ? { "x-throw-in": way } : {} })).status;
  const ways = ["listener", "timer", "tick", "callback", "promise", "stream"];
  const statuses = await Promise.all(ways.flatMap((way) => [get("/-/health", way), get("/-/health")]));
  expect(statuses).toEqual(ways.flatMap(() => [500, 200]));
  expect(await get("/-/health", "close")).toBe(202);
  for (const _ of ways) expect([await get("/"), await get("/", "listener")]).toEqual([200, 500]);

  const { status, stderr } = await server.stop();
  expect(status).toBe(0);
  expect(stderr).not.toContain("starting another");
  for (const way of [...ways, "close"]) expect(stderr).toMatch(new RegExp(`thrown in ${way}.*"url":"/-/health"`));
});

test("the server outlives the reader of its logs", async () => {
  const server = await (await makeSite()).serve("--access-log", "-");
  server.child.stdout.destroy();
  server.child.stderr.destroy();
  for (const _ of [1, 2, 3]) expect((await server.get("/", { headers: { "x-forwarded-for": "x" } })).status).toBe(200);
  expect((await server.stop()).status).toBe(0);
});
