import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { readdirSync, readFileSync, rmSync, statSync, truncateSync } from "node:fs";
import { request } from "node:http";
import { connect } from "node:net";
import { join } from "node:path";
import bcrypt from "bcrypt";
import { expect, onTestFinished, test, vi } from "vitest";
import { parseExpiry } from "../../src/paste/expiry.js";
import { tempFolder, writeFiles } from "../helpers/files.js";
import { serveFiles } from "../helpers/in-process.js";
import { picture } from "../helpers/pictures.js";
import { curl } from "../helpers/processes.js";

const BYTES = Buffer.concat([Buffer.from("a=1&b=%20\r\n\0"), randomBytes(100_000)]);
const FILE_PART = 'Content-Disposition: form-data; name="upload"; filename="a"';

async function bin(options, files = {}) {
  const site = await serveFiles({}, options);
  const key = await site.key();
  const cwd = writeFiles(tempFolder(), { "f.bin": BYTES, "a.txt": "héllo\n", empty: "", ...files });
  const send = (args, more = {}) => curl([...args, `${site.url}/paste${more.path ?? ""}`], { cwd, input: more.input });
  const upload = async (...args) => {
    const { status, body } = await send(["-u", `:${key}`, ...args]);
    expect(status, body).toBe(200);
    return new URL(body).pathname;
  };
  return { ...site, key, newKey: site.key, send, upload, stored: () => readdirSync(site.site.pastes) };
}

test("every way to upload keeps the bytes", async () => {
  const { key, send, bytes } = await bin();
  for (const [args, more, ending] of [
    [["-F", `key=${key}`, "-F", "upload=@f.bin"], {}, ".bin"],
    [["-F", "upload=@f.bin", "-F", `key=${key}`], {}, ".bin"],
    [["-H", `Authorization: ${key}`, "-F", "file=@f.bin"], {}, ".bin"],
    [["-H", `Authorization: Bearer ${key}`, "-F", "file=@-"], { input: BYTES }, ""],
    [["-u", `:${key}`, "--data-binary", "@f.bin"], {}, ""],
    [["-u", `:${key}`, "-H", "Content-Type: application/json", "--data-binary", "@f.bin"], {}, ""],
    [["-u", `:${key}`, "-T", "f.bin"], { path: "/" }, ".bin"],
    [["-u", `:${key}`, "-T", "-"], { input: BYTES }, ""],
  ]) {
    const { status, body } = await send(args, more);
    expect([status, body]).toEqual([200, expect.stringMatching(`^http://127.0.0.1:\\d+/paste/\\w{16}${ending}\n$`)]);
    expect((await bytes(new URL(body).pathname)).body.equals(BYTES)).toBe(true);
  }
  expect((await send(["-u", `:${key}`, "-F", "file=@f.bin", "-F", "file=@a.txt"])).body).toMatch(/\.bin\n.*\.txt\n$/);
  const json = JSON.parse((await send(["-u", `:${key}`, "-H", "Accept: application/json", "-F", "file=@a.txt"])).body);
  expect(json).toMatchObject({
    url: expect.stringContaining(json.name),
    size: 7,
    original_name: "a.txt",
    expires: null,
  });
});

test("a content field keeps its bytes, whatever charset it declares", async () => {
  const { upload, bytes } = await bin();
  for (const field of ["upload", "file", "text"]) {
    for (const charset of [null, "utf-8", "UTF-16LE", "latin1", "koi8-r", "base64", "nonsense"]) {
      const path = await upload("-F", `${field}=<f.bin${charset ? `;type=text/plain;charset=${charset}` : ""}`);
      expect((await bytes(path)).body.equals(BYTES), `${field} in ${charset}`).toBe(true);
    }
  }
});

test("other fields are read in their charset, and a browser's line ends become LF", async () => {
  const { upload, send, key, http, text } = await bin({}, { name: Buffer.from([0xcd, 0xc9, 0xd2]), lines: "é\r\nb" });
  const path = await upload("-F", "file=@a.txt", "-F", "filename=<name;type=text/plain;charset=koi8-r");
  expect(decodeURI(path)).toBe("/paste/мир");
  expect((await send(["-F", "note=hi;type=text/plain;charset=koi8-r"])).status).toBe(401);
  await send(["-u", `:${key}`, "-H", "Accept: text/html", "-F", "text=<lines", "-F", "filename=typed"]);
  expect(await text("/paste/typed")).toBe("é\nb");
  expect((await http.post(await upload("-F", "oneshot=<lines"))).text).toBe("é\r\nb");
});

test("each limit admits exactly its value", async () => {
  const sized = (name, size) => ({ [`${name}0`]: Buffer.alloc(size, "a"), [`${name}1`]: Buffer.alloc(size + 1, "a") });
  const files = { ...sized("field", 1 << 20), ...sized("early", 16 << 20), ...sized("most", 17 << 20) };
  const { key, send } = await bin({ maxPaste: 17 << 20 }, files);
  const good = ["-u", `:${key}`];
  const times = (count, field) => Array(count).fill(["-F", field]).flat();
  for (const [refusal, args] of [
    [413, (over) => [...good, "-F", `upload=<field${over}`]],
    // A key in the same packet as the byte too many would still be in time.
    [413, (over) => ["-F", `upload=@early${over}`, ...times(1 - over, `key=${key}`)]],
    [413, (over) => [...good, "-F", `upload=@most${over}`]],
    [413, (over) => [...good, "-T", `most${over}`]],
    [413, (over) => [...good, ...times(32 + over, "file=@a.txt"), ...times(16, "other=1")]],
    [413, (over) => [...good, ...times(32, "file=@a.txt"), ...times(16 + over, "other=1")]],
    [400, (over) => [...good, "-F", "file=@a.txt", "-F", `filename=${"n".repeat(200 + over)}`]],
    [400, (over) => [...good, "-F", "file=@a.txt", "-F", `expires=100y ${over}s`]],
  ]) {
    expect([(await send(args(0))).status, (await send(args(1))).status], args(0).join(" ")).toEqual([200, refusal]);
  }
  const small = await bin({ pasteQuota: BYTES.length });
  await small.upload("-F", "file=@f.bin");
  expect((await small.send(["-u", `:${small.key}`, "-F", "text=x"])).status).toBe(507);
});

test("a deleted pastes/ is made again, and a paste without its file says so and can be deleted", async () => {
  const { upload, http, key, site, stored, logged } = await bin();
  const { mode } = statSync(site.pastes);
  const [plain, oneShot] = [await upload("-F", "file=@a.txt"), await upload("-F", "oneshot=@a.txt")];
  rmSync(site.pastes, { recursive: true });
  for (const path of [plain, `${plain}/view`, oneShot]) await http.get(path).expect(410, /file is missing.*backup/);
  await http.post(oneShot).expect(410);
  for (const path of [plain, oneShot]) await http.delete(path).auth("", key).expect(200);
  await http.get(plain).expect(404);

  const next = await upload("-F", "file=@a.txt");
  await http.get(next).expect(200, "héllo\n");
  expect(statSync(site.pastes).mode).toBe(mode);
  truncateSync(join(site.pastes, stored()[0]), 2);
  await http.get(next).expect(410);
  expect(logged).toEqual([]);
});

test("an upload whose file is deleted as it arrives gets no URL", async () => {
  const { key, url, site, stored, http } = await bin();
  const socket = connect(Number(new URL(url).port), "127.0.0.1");
  socket.write(`PUT /paste HTTP/1.1\r\nHost: x\r\nAuthorization: ${key}\r\nContent-Length: 2\r\n\r\na`);
  await expect.poll(() => stored().length).toBe(2);
  rmSync(site.pastes, { recursive: true });
  socket.write("b");
  expect(String((await once(socket, "data"))[0])).toMatch(/^HTTP\/1.1 503/);
  await http.get("/paste").auth("", key).expect(200, "");
});

test("a refusal is one line, and leaves nothing behind", async () => {
  const { key, send, stored, newKey } = await bin({ maxPaste: 50_000 });
  const good = ["-u", `:${key}`];
  const multipart = (body) => [...good, "-H", "Content-Type: multipart/form-data; boundary=x", "--data-binary", body];
  for (const [args, status, message, more] of [
    [["-F", "key=wrong", "-F", "upload=@a.txt"], 401, /^Access Denied\n$/],
    [["-F", "upload=@a.txt", "-F", "key=wrong"], 401, /^Access Denied\n$/],
    [["-F", "upload=@a.txt"], 401, /^Access Denied\n$/, { path: `?key=${key}` }],
    [["--data-binary", "@a.txt"], 401, /^Access Denied\n$/],
    [["-u", `:${await newKey("ci", ["push"])}`, "-F", "upload=@a.txt"], 403, /paste scope/],
    [[...good, "-F", "upload=@a.txt", "-F", "upload=@f.bin"], 413, /limit of 48.8 KB/],
    [[...good, "--data-binary", "@f.bin"], 413, /limit/],
    [[...good, "-T", "-"], 413, /limit/, { input: BYTES }],
    [[...good, ...Array(40).fill(["-F", "upload=@a.txt"]).flat()], 413, /32 files/],
    [[...good, "-F", "upload=@empty"], 400, /empty/],
    [[...good, "-F", "other=1"], 400, /Nothing was sent/],
    [[...good, "-F", "upload=@a.txt", "-F", "expires=soon"], 400, /expiry/],
    [[...good, "-F", "upload=@a.txt", "-F", "filename=../x"], 400, /name/],
    [multipart('--x\r\nContent-Disposition: form-data; name="upload"; filename="a"\r\n\r\ncut'), 400, /malformed/],
    [[...good, "-F", "upload=@a.txt;encoder=base64"], 400, /Transfer-Encoding.*upload=@FILE/],
    [[...good, "-F", "upload=<a.txt;encoder=quoted-printable"], 400, /Transfer-Encoding/],
    [multipart(`--x\r\n${FILE_PART}\r\n\r\n--x\r\n\r\n\r\n${FILE_PART}\r\n\r\nb\r\n--x--`), 400, /malformed/],
    [multipart("--x\r\nbad header\r\n\r\n"), 400, /malformed/],
  ]) {
    const answer = await send(args, more);
    expect(answer, args.join(" ")).toEqual({ status, body: expect.stringMatching(message) });
    expect(answer.body).toMatch(/^.+\n$/);
    expect(stored()).toEqual([]);
  }
});

test("only so much is held before the key has been seen", async () => {
  const { key, send, stored } = await bin({ maxPaste: 1 << 30 }, { big: Buffer.alloc(17 << 20) });
  expect(await send(["-F", "upload=@big", "-F", `key=${key}`])).toEqual({
    status: 413,
    body: expect.stringContaining("key=KEY first"),
  });
  expect(stored()).toEqual([]);
  expect((await send(["-F", `key=${key}`, "-F", "upload=@big"])).status).toBe(200);
});

test("all strangers together may have exactly 64 MB held", async () => {
  const { url, site, stored } = await bin({ maxPaste: 1 << 30 });
  const sockets = [1, 2, 3, 4].map(() => connect(Number(new URL(url).port), "127.0.0.1"));
  onTestFinished(() => {
    for (const socket of sockets) socket.destroy();
  });
  for (const socket of sockets) {
    const head = "POST /paste HTTP/1.1\r\nHost: x\r\nContent-Type: multipart/form-data; boundary=x";
    socket.write(`${head}\r\nContent-Length: 99999999\r\n\r\n--x\r\n${FILE_PART}\r\n\r\n`);
    socket.write(Buffer.alloc(16 << 20));
  }
  const held = () => stored().reduce((sum, name) => sum + statSync(join(site.pastes, name)).size, 0);
  await expect.poll(held).toBe(64 << 20);
  const oneMore = request(`${url}/paste`, {
    method: "POST",
    headers: { "content-type": "multipart/form-data; boundary=x" },
  });
  oneMore.write(`--x\r\n${FILE_PART}\r\n\r\na`);
  const [{ statusCode }] = await once(oneMore, "response");
  oneMore.destroy();
  expect(statusCode).toBe(413);
});

test.each(["text/plain", "multipart/form-data; boundary=x"])("a dropped %s upload leaves nothing", async (type) => {
  const { key, url, stored } = await bin();
  const socket = connect(Number(new URL(url).port), "127.0.0.1");
  socket.write(
    `POST /paste HTTP/1.1\r\nHost: x\r\nAuthorization: ${key}\r\nContent-Type: ${type}\r\nContent-Length: 9999\r\n\r\n`,
  );
  socket.write('--x\r\nContent-Disposition: form-data; name="upload"; filename="a"\r\n\r\nstart');
  await expect.poll(() => stored().length).toBe(2);
  await once(socket.destroy(), "close");
  await expect.poll(stored).toEqual([]);
});

test("the quota counts all pastes, and deleting frees it", async () => {
  const { key, send, upload, http } = await bin({ pasteQuota: 150_000 });
  const path = await upload("-F", "file=@f.bin");
  expect((await send(["-u", `:${key}`, "-F", "file=@f.bin"])).status).toBe(507);
  await http.delete(path).expect(401);
  await http.delete(path).auth("", key).expect(200);
  await http.get(path).expect(404);
  await upload("-F", "file=@f.bin");
});

test("names can be chosen once, and an original name is only ever text", async () => {
  const { key, send, upload, http, stored } = await bin();
  expect(await upload("-H", "filename: résumé 1.txt", "-F", "file=@a.txt")).toBe("/paste/r%C3%A9sum%C3%A9%201.txt");
  expect((await send(["-u", `:${key}`, "-F", "file=@a.txt", "-F", "filename=résumé 1.txt"])).status).toBe(409);
  const path = await upload("-F", "file=@a.txt;filename=../../<i>日本.txt");
  await http
    .get(`${path}?download`)
    .expect("Content-Disposition", `attachment; filename="_i___.txt"; filename*=UTF-8''%3Ci%3E%E6%97%A5%E6%9C%AC.txt`);
  await http.get(`${path}/view`).expect(200, /&lt;i&gt;日本.txt/);
  expect(stored()).toEqual([expect.stringMatching(/^[0-9a-f]{32}$/), expect.stringMatching(/^[0-9a-f]{32}$/)]);
});

test("nothing that can run a script is served as what it is", async () => {
  const script = "<script>alert(1)</script>";
  const files = {
    "a.html": script,
    "a.svg": script,
    "a.xml": `${script}\0`,
    "a.js": script,
    "a.ts": script,
    "a.pdf": "%PDF\0",
    "a.png": await picture(1, 1).png().toBuffer(),
    "a.mp3": "ID3\0",
    "latin.txt": Buffer.from("caf\xe9", "latin1"),
  };
  const { upload, bytes } = await bin({}, files);
  const types = {
    "a.pdf": "application/octet-stream",
    "a.png": "image/png",
    "a.mp3": "audio/mpeg",
    "latin.txt": "text/plain; charset=windows-1252",
  };
  for (const name of Object.keys(files)) {
    const path = await upload("-F", `file=@${name};type=text/html`);
    const { headers } = await bytes(path).expect("Content-Type", types[name] ?? "text/plain; charset=utf-8");
    expect(headers).toMatchObject({
      "x-content-type-options": "nosniff",
      "x-robots-tag": expect.stringContaining("noindex"),
      "content-security-policy": expect.stringMatching(/^sandbox(?: allow-same-origin)?;/),
    });
    await bytes(path).set("If-None-Match", headers.etag).expect(304);
    await bytes(path).set("Range", "bytes=0-1").expect(206).expect("Content-Length", "2");
  }
});

test("the view colours and numbers lines, and falls back for huge and binary pastes", async () => {
  const { upload, text } = await bin({}, { "a.c": "/* <a>\n b */\nint x;\n", "big.log": "line\n".repeat(200_000) });
  const view = async (name) => text(`${await upload("-F", `file=@${name}`)}/view`);
  expect(await view("a.c")).toContain('<span id="L2"><a href="#L2">2</a> <span class="hljs-comment"> b */</span>\n');
  expect(await view("big.log")).toMatch(/id="L5000"(?!.*id="L5001").*only the start/s);
  expect(await view("f.bin")).toContain("not text");
});

test("expiry is read in each spelling, and an expired paste vanishes at once", async () => {
  expect(["2s", "10min", "3d", "1w", "2", "1h 30m", "1M", ""].map(parseExpiry)).toEqual([
    2e3,
    6e5,
    2592e5,
    6048e5,
    72e5,
    54e5,
    2592e6,
    null,
  ]);
  for (const text of ["0", "-1h", "1x", "h", "1.2.3", "1h x", "999y"])
    expect(() => parseExpiry(text), text).toThrow(/expiry/);

  const { upload, http, key, stored } = await bin();
  const paths = [
    await upload("-F", "file=@a.txt", "-F", "expires=1h"),
    await upload("-H", "expire: 1h", "-F", "file=@a.txt"),
  ];
  for (const path of paths) await http.get(path).expect(200);
  vi.useFakeTimers({ toFake: ["Date"], now: Date.now() + 3_600_000 });
  onTestFinished(() => vi.useRealTimers());
  for (const path of paths) await http.get(path).expect(404);
  await http.get("/paste").auth("", key).expect(200, "");
  await upload("-F", "file=@a.txt");
  expect(stored()).toHaveLength(1);
});

test("a one-shot survives link previews, and is given to one of many racing readers", async () => {
  const { upload, http, stored } = await bin();
  const path = await upload("-F", "oneshot=@a.txt");
  await http.head(path).expect(200);
  for (const page of [path, `${path}/view`, `${path}?download`]) {
    const { text } = await http.get(page).expect(200).expect("Cache-Control", "no-store");
    expect(text).toMatch(/<button>.*curl -X POST http/s);
    expect(text).not.toContain("héllo");
  }
  const answers = await Promise.all(Array.from({ length: 20 }, () => http.post(path)));
  expect(answers.filter(({ status }) => status !== 404)).toMatchObject([
    { text: "héllo\n", headers: { "cache-control": "no-store" } },
  ]);
  expect(stored()).toEqual([]);
});

test("the list is paged and needs a key; without one there is a form or the usage", async () => {
  const { http, key } = await bin();
  for (let count = 0; count < 101; count += 1)
    await http.put(`/paste/${count}.txt`).auth("", key).send("x").expect(200);
  const { body } = await http.get("/paste").auth("", key).accept("application/json");
  expect([body.total, body.pastes.length, body.pastes[0].original_name]).toEqual([101, 100, "100.txt"]);
  await http
    .get(body.next.replace(/.*(?=\/paste)/, ""))
    .auth("", key)
    .expect(/^http\S+\t1 B\t.*\t0\.txt\n$/);
  await http.get("/paste").auth("", "wrong").expect(401);
  await http.get("/paste").accept("text/html").expect(200, /<form/);
  await http.get("/paste").expect(200, /curl -F key=KEY/);
});

test("a key costs one bcrypt compare in all, and failures are throttled without locking out the owner", async () => {
  const { http, key, site } = await bin({ rateLimit: true });
  const compare = vi.spyOn(bcrypt, "compare");
  onTestFinished(() => compare.mockRestore());
  const nearMiss = `${key.slice(0, 20)}${"0".repeat(45)}`;
  const statuses = [];
  for (let count = 0; count < 20; count += 1) statuses.push((await http.get("/paste").auth("", nearMiss)).status);
  expect([statuses[0], statuses.at(-1), compare.mock.calls.length]).toEqual([401, 429, 0]);

  await Promise.all([1, 2, 3].map(() => http.get("/paste").auth("", key).expect(200)));
  await http.get("/paste").auth("", key).expect(200);
  expect(compare).toHaveBeenCalledTimes(1);
  const onDisk = Buffer.concat([site.appDb, `${site.appDb}-wal`].map((path) => readFileSync(path))).toString("latin1");
  expect([onDisk.includes("$2b$10$"), onDisk.includes(key.slice(17, 40))]).toEqual([true, false]);
});

test("a named paste is replaced only on request, and only by a complete upload", async () => {
  const { key, send, upload, bytes, text, stored } = await bin({ maxPaste: 1000 }, { "b.txt": "second\n" });
  const named = ["-F", "filename=latest.log"];
  const status = async (...args) => (await send(["-u", `:${key}`, ...args])).status;
  const path = await upload(...named, "-F", "file=@a.txt", "-F", "replace=true", "-F", "expires=1h");
  const { etag } = (await bytes(path)).headers;
  expect([
    await status(...named, "-F", "file=@b.txt"),
    await status(...named, "-F", "file=@b.txt", "-F", "replace=maybe"),
    await status(...named, "-F", "file=@empty", "-F", "replace=true"),
    await status(...named, "-F", "file=@f.bin", "-F", "replace=true"),
    await status("-F", "file=@b.txt", "-F", "replace=true"),
  ]).toEqual([409, 400, 400, 413, 400]);
  expect(await text(path)).toBe("héllo\n");

  const inHeaders = ["-H", "filename: latest.log", "-H", "replace: true", "-T", "b.txt"];
  expect(await Promise.all([upload(...inHeaders), upload(...inHeaders)])).toEqual([path, path]);
  expect((await bytes(path).set("If-None-Match", etag)).body.toString()).toBe("second\n");
  expect((await send(["-u", `:${key}`])).body).toMatch(/^[^\n]*\tkept\t[^\n]*\n$/);
  expect(stored()).toHaveLength(1);
});
