import spec from "commonmark-spec";
import { expect, test } from "vitest";
import { createCollector } from "../../src/content/render/collector.js";
import { renderMarkdown } from "../../src/content/render/markdown.js";
import { fillMarkers } from "../../src/content/render/markers.js";
import { escapeHtml } from "../../src/support/text.js";
import { canonicalHtml } from "../helpers/canonical-html.js";

/** Every URL as its author wrote it, and nothing added. */
const asWritten = (html) =>
  fillMarkers(html, (slot, value) => (slot === "url" || slot === "src" ? escapeHtml(value) : ""));

/** The examples that differ on purpose, as docs/writing.md lists them: a bare URL or address becomes a link. */
const AUTOLINKED = [602, 608, 611, 612];

test("every example of the specification holds, but for the listed ones", () => {
  const options = { title: "\0", math: true, breaks: false, typographer: false };
  const differing = spec.tests.filter(({ markdown, html }) => {
    const rendered = asWritten(renderMarkdown(markdown.replaceAll("→", "\t"), createCollector(), options));
    return canonicalHtml(rendered) !== canonicalHtml(html.replaceAll("→", "\t"));
  });
  expect(spec.tests.length).toBe(652);
  expect(differing.map(({ number }) => number)).toEqual(AUTOLINKED);
});
