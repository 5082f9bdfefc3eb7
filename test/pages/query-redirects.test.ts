import { join } from "node:path";
import { expect, test } from "vitest";
import { expectAnswers, filesIn } from "../helpers/exports.js";
import { post, tempFolder } from "../helpers/files.js";
import { runningSite } from "../helpers/site.js";

test("a redirect or an alias may have a query, and leaves its bare path alone", async () => {
  const { site, server, blog } = await runningSite();
  const report = await blog.publish({
    "inkhook.toml": `[redirects]
      "/a/?lang=de" = "/b/#top"
      "/show.asp?id=1&kind=x" = "/old/"
      "/?q=caf%C3%A9+noir" = "https://example.org/c"
      "/?loop=1" = "/?loop=1"`,
    "pages/a.md": post('title: A\naliases: ["/?p=1", "/view.php?id=2"]'),
    "pages/b.md": post('title: B\naliases: ["/old/?from=mail"]'),
  });
  expect(report.match(/warning.*/g)).toEqual([expect.stringContaining("/?loop=1 is part of a loop")]);
  const leadsTo = (path) => server.get(path).then(({ status, headers }) => headers.get("location") ?? status);
  for (const _time of ["first", "cached"])
    await expectAnswers(
      { leadsTo },
      {
        ...{
          "/": 200,
          "/a/": 200,
          "/a/?lang=fr": 200,
          "/?p=12": 200,
          "/?loop=1": 200,
          "/show.asp?id=1": 404,
          "/view.php": 404,
        },
        ...{ "/a?lang=de": "/b/#top", "/a/?x=1&lang=de": "/b/#top", "/show.asp?kind=x&id=1&utm_source=y": "/b/" },
        ...{ "/?q=café%20noir": "https://example.org/c", "/?p=1": "/a/", "/view.php?id=2": "/a/", "/old/": "/b/" },
      },
    );

  const folder = join(tempFolder(), "out");
  await site.cli("export", folder, "--url", "https://example.org");
  const files = filesIn(folder);
  expect([files._redirects.includes("/old/ /b/"), /%3F|\.asp|^\/a?\/? /m.test(files._redirects)]).toEqual([
    true,
    false,
  ]);
  expect(files["index.html"]).not.toContain("refresh");
});
