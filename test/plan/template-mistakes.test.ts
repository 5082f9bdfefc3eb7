import { expect, test } from "vitest";
import { read } from "../helpers/in-process.js";

const withViews = (views) =>
  read({
    "posts/2020-01-01-a.md": "Text",
    ...Object.fromEntries(Object.entries(views).map(([name, text]) => [`views/${name}`, text])),
  });

test.each([
  ["psot.njk", "post.njk"],
  ["posts.njk", "post.njk"],
  ["Post.njk", "post.njk"],
  ["post.html", "post.njk"],
  ["post.nkj", "post.njk"],
  ["_layouts/post.njk", "post.njk"],
  ["head.njk", "partials/head.njk"],
  ["partial/head.njk", "partials/head.njk"],
  ["partials/foter.njk", "partials/footer.njk"],
])("views/%s is taken for %s", async (name, meant) => {
  const { warnings, errors } = await withViews({ [name]: "x" });
  expect(errors).toEqual([]);
  expect(warnings).toEqual([expect.stringMatching(`^views/${name}:1: nothing uses .* rename it to views/${meant}$`)]);
});

test("a misspelt block is named with its line, through any number of parents", async () => {
  const { warnings } = await withViews({
    "page.njk": '{% extends "inkhook/page.njk" %}\n\n{% block contnet %}x{% endblock %}',
  });
  expect(warnings).toEqual([expect.stringMatching(/^views\/page.njk:3: .*"contnet".*\{% block content %\}/)]);
});

test("an author's own helpers, macros, blocks and shortcodes are no slips", async () => {
  expect(
    await withViews({
      "post.njk": `{% extends "./layouts.njk" %}{% from "lists.njk" import menu %}{# {% extends "post.njk" %} #}
        {% block content %}{% block contents %}{% include "post.html" %}{% endblock %}
        {% include "partials/head" + "s.njk" %}{% include "tree.njk" %}{% endblock %}`,
      "layouts.njk": '{% extends "layout.njk" %}',
      "lists.njk": "{% macro menu() %}{% endmacro %}",
      "post.html": '{% set text %}{% include "pages.njk" %}{% endset %}',
      "pages.njk": "",
      "partials/heads.njk": "",
      "tree.njk": '{% if deeper %}{% include "tree.njk" %}{% endif %}',
      "macros/list.njk": "",
      "shortcodes/post.njk": "",
      "post.css": "",
    }),
  ).toMatchObject({ warnings: [], errors: [] });
});

test.each([
  [{ "post.njk": '\n{% extends "post.njk" %}' }, /^views\/post.njk:2: this extends itself.*"inkhook\/post.njk"/],
  [{ "post.njk": '{% extends "./post.njk" %}' }, /extends itself/],
  [{ "partials/head.njk": '{% include "partials/head.njk" %}' }, /includes itself.*"inkhook\/partials\/head.njk"/],
  [{ "layout.njk": '{% extends "post.njk" %}' }, /^views\/layout.njk:1: .*leads back here.*"inkhook\/layout.njk"/],
  [{ "base.njk": '{% extends "post.njk" %}', "post.njk": '{% extends "base.njk" %}' }, /"inkhook\/post.njk"/],
  [{ "post.njk": '{% if entry %}{% include "post.njk" %}{% endif %}' }, /includes itself/],
])("a ring is an error: %j", async (views, message) => {
  const { errors } = await withViews(views);
  expect(errors.length).toBeGreaterThan(0);
  for (const error of errors) expect(error).toMatch(message);
});

test("a ring that no page uses is a warning", async () => {
  expect(await withViews({ "spare.njk": '{% extends "spare.njk" %}' })).toMatchObject({
    errors: [],
    warnings: [expect.stringContaining("extends itself")],
  });
});
