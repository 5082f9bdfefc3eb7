import { expect, test } from "vitest";
import { printable } from "../../src/support/text.js";
import { decodePath, readablePath, readableUrl } from "../../src/support/urls.js";

test.each([
  ["/春天/más/می\u200cشود/", "/春天/más/می\u200cشود/"],
  ["/a b\u3000c/", "/a%20b%E3%80%80c/"],
  ["/100%/a?b#c", "/100%25/a%3Fb%23c"],
  ["/\x1b[2J\u009b\u202e\u2066\u3164", "/%1B%5B2J%C2%9B%E2%80%AE%E2%81%A6%E3%85%A4"],
])("%j is printed as %s, which is the same address", (path, shown) => {
  expect(readablePath(path)).toBe(shown);
  expect(decodePath(shown)).toBe(path);
});

test("a host is shown in its own script, and bytes that are no UTF-8 stay encoded", () => {
  expect(readableUrl("https://xn--bcher-kva.example/%E9%80/")).toBe("https://bücher.example/%E9%80/");
});

test("a file's name cannot reverse the line that it is printed in", () => {
  expect(printable("a\u202eb\x1b")).toBe("a\\u202eb\\x1b");
});
