import { expect, test } from "vitest";
import { discoverEndpoint } from "../../src/followers/webmention/sender.js";

test.each([
  ["</h>; rel=webmention", '<link rel="webmention" href="/x">', "/h"],
  ['</x>; rel="other", <h?a=1,2>; REL="me webmention"', "", "/dir/h?a=1,2"],
  ['</x>; crossorigin, </y>; title="a, <b>; rel=webmention", </h>; rel=webmention', "", "/h"],
  ["broken", '<a rel="webmention" href="/a"></a><link rel="webmention" href="/x">', "/a"],
  ["", '<!-- <link rel="webmention" href="/x"> --><link rel="a webmention" href="/l">', "/l"],
  ["", '&lt;a rel="webmention" href="/x"&gt;<link rel="webmention"><a rel=webmention href="/a?b&amp;c">', "/a?b&c"],
  ["", '<link rel="not-webmention" href="/x"><link rel="webmention" href="">', "/dir/page"],
  ["", "<script>'<link rel=webmention href=/x>'</script>", null],
])("the header %j and the page %j give %s", (link, html, path) => {
  const page = {
    url: new URL("https://other.example/dir/page"),
    headers: { link, "content-type": "text/html" },
    body: Buffer.from(html),
  };
  expect(discoverEndpoint(page)?.href ?? null).toBe(path && `https://other.example${path}`);
});
