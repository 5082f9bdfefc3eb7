import { connect } from "node:net";
import fc from "fast-check";

/** Every string here holds one byte a character. */
const bytes = (maxLength) => fc.uint8Array({ maxLength }).map((array) => Buffer.from(array).toString("latin1"));
const headerBytes = bytes(20).map((text) => text.replace(/[^ -~\x80-\xff]/g, ""));
const oddOr = (...usual) => fc.oneof({ weight: 4, arbitrary: fc.constantFrom(...usual) }, headerBytes);
const joined = (piece, maxLength, glue = "") => fc.array(piece, { maxLength }).map((pieces) => pieces.join(glue));

const HUGE = "9".repeat(25);
const urlPiece = fc.oneof(
  fc.constantFrom(
    ..."/ // /.. . % %00 %0d%0a %ff %c0%af %ed%a0%80 %2f \\ # ; * \" ' ( - view page/ __proto__".split(" "),
  ),
  fc.constantFrom("0", "-1", "2/", HUGE, `page/${HUGE}/`, "a".repeat(3000), "%E2%80%AE", "feed.xml", "\xe9"),
  fc.string({ unit: "grapheme", maxLength: 4 }).map(encodeURIComponent),
);
const query = joined(
  fc
    .tuple(fc.constantFrom("q", "page", "page[]", "download", "service", "key", ""), joined(urlPiece, 3))
    .map((pair) => pair.join("=")),
  3,
  "&",
);

const DATES = ["Thu, 01 Jan 1970 00:00:00 GMT", "Fri, 31 Dec 9999 23:59:59 GMT", "0"];
const TAGS = ["*", '"x"', 'W/"', ","];
const HEADERS = {
  Range: [
    "bytes=0-",
    "bytes=-0",
    "bytes=-1",
    "bytes=5-1",
    `bytes=${HUGE}-`,
    `bytes=0-${HUGE}`,
    "bytes=0-0,2-3",
    "bytes=",
  ],
  "If-Range": [...DATES, ...TAGS],
  "If-Match": TAGS,
  "If-None-Match": TAGS,
  "If-Modified-Since": DATES,
  "If-Unmodified-Since": DATES,
  Accept: ["text/html", "application/json"],
  "Accept-Encoding": ["br", "gzip;q=.", "*;q=0"],
  "Content-Encoding": ["gzip", "br"],
  "X-Forwarded-For": ["::", "::1%lo", "1.2.3.4, x", ","],
  "Git-Protocol": ["version=2", "version=9:"],
  Referer: ["/paste/%", "http://["],
  "User-Agent": ["GPTBot", '"'],
  Filename: ["a.txt", "..", "%", "\xed\xa0\x80", "view"],
  Expire: ["1ms", "1e9", HUGE, "1.h"],
  Oneshot: ["true", "2"],
  Expect: ["100-continue"],
  Upgrade: ["h2c"],
};
const header = fc.oneof(
  ...Object.entries(HEADERS).map(([name, usual]) => oddOr(...usual).map((value) => `${name}: ${value}`)),
);

function multipart(key) {
  const charset = oddOr("utf-8", "koi8-r", "utf-16le", "utf-16", "base64", "replacement", '""');
  const name = oddOr("upload", "file", "text", "oneshot", "key", "filename", "expires", "once", "__proto__", "");
  const filename = fc.oneof(
    fc.constant(""),
    oddOr("a.txt", "", "../..", "a.png", "\xff").map((text) => `; filename="${text}"`),
    charset.map((text) => `; filename*=${text}''%00%d8%ff`),
  );
  const partHeader = fc.oneof(
    charset.map((text) => `Content-Type: text/plain; charset=${text}\r\n`),
    oddOr("Content-Type: application/octet-stream", "Content-Transfer-Encoding: base64", " folded").map(
      (line) => `${line}\r\n`,
    ),
  );
  const value = fc.oneof(fc.constantFrom(key, "", "true", "1h", "\r\n--", "a".repeat(70_000)), bytes(60));
  const part = fc
    .tuple(name, filename, joined(partHeader, 2), value)
    .map(
      ([field, file, more, content]) =>
        `--x\r\nContent-Disposition: form-data; name="${field}"${file}\r\n${more}\r\n${content}\r\n`,
    );
  const whole = joined(part, 4).map((parts) => `${parts}--x--\r\n`);
  const spoilt = fc
    .tuple(whole, fc.nat(), fc.nat(20), fc.constantFrom("", "\r\n", "\r\n--x", "\r\n--x\r\n", "\r\n--x--", "\0"))
    .map(([body, at, cut, added]) => body.slice(0, at % body.length) + added + body.slice((at % body.length) + cut));
  return fc.oneof(whole, spoilt);
}

/** Whole HTTP requests to `paths`, or to somewhere near them. */
export function oddRequests({ paths, methods, key, authorization }) {
  const form = fc.record({
    type: oddOr("x", '"x"', "x; charset=koi8-r").map((text) => `multipart/form-data; boundary=${text}`),
    body: multipart(key),
  });
  const raw = fc.record({
    type: oddOr(
      "application/x-git-upload-pack-request",
      "application/x-git-receive-pack-request",
      "multipart/form-data",
    ),
    body: fc.oneof(fc.constantFrom("", "0000", "ffff"), bytes(60)),
  });
  return fc
    .record({
      method: fc.constantFrom(...methods),
      origin: fc.constantFrom(...Array(12).fill(""), "http://localhost", "http://[", "/"),
      path: fc.constantFrom(...paths),
      tail: fc.oneof(
        { weight: 2, arbitrary: fc.constant("") },
        joined(urlPiece, 3),
        query.map((text) => `?${text}`),
      ),
      credential: authorization
        ? fc.constant(authorization)
        : fc.option(oddOr("Basic", "Basic Og==", "Bearer ink_"), { freq: 2 }),
      headers: fc.array(header, { maxLength: 3 }),
      content: fc.oneof({ weight: 3, arbitrary: form }, raw),
    })
    .map(({ method, origin, path, tail, credential, headers, content: { type, body } }) =>
      [
        `${method} ${origin}${path}${tail} HTTP/1.1`,
        "Host: localhost",
        "Connection: close",
        ...(credential === null ? [] : [`Authorization: ${credential}`]),
        ...headers,
        ...(["GET", "HEAD"].includes(method)
          ? ["", ""]
          : [`Content-Type: ${type}`, `Content-Length: ${body.length}`, "", body]),
      ].join("\r\n"),
    );
}

/** Sends bytes as they are. Gives the final status, or 0 when there was none. */
export function statusOfRaw(url, request, { hangUpAt } = {}) {
  return new Promise((resolve) => {
    const socket = connect(Number(new URL(url).port), "127.0.0.1").setEncoding("latin1");
    let answer = "";
    socket.on("data", (text) => (answer += text)).on("error", () => {});
    socket.on("close", () => resolve(Number(/HTTP\/1\.1 ([2-5]\d\d)/.exec(answer)?.[1] ?? 0)));
    socket.write(request.slice(0, hangUpAt), "latin1", () => hangUpAt !== undefined && socket.destroy());
  });
}
