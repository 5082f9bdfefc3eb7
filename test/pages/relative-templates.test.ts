import { expect, test } from "vitest";
import { createRenderer } from "../../src/pages/theme/templates.js";
import { serveFiles } from "../helpers/in-process.js";

const render = (own, name) =>
  createRenderer(own, "en", {})(name, { entry: { draft: true }, words: { draft: "Draft" } });

test("every tag that names a template takes a relative name", () => {
  const own = {
    "a/b/page.njk": `{% extends "../frame.njk" %}{% block main %}{% import "./m.njk" as m %}{% from "../../m.njk" import say %}
      {{- m.say() }} {{ say() }} {% include "./x.njk" %}{% include "./none.njk" ignore missing %}{% endblock %}`,
    "a/frame.njk": '{% include "./x.njk" %} {% block main %}{% endblock %}',
    "a/x.njk": "outer",
    "a/b/x.njk": "inner",
    "a/b/m.njk": "{% macro say() %}near{% endmacro %}",
    "m.njk": "{% macro say() %}far{% endmacro %}",
  };
  expect(render(own, "a/b/page.njk")).toBe("outer near far inner");
});

test("a relative name finds a built-in template, and under inkhook/ only those", () => {
  const builtIn = render({}, "partials/badge.njk");
  expect(builtIn).toContain("Draft");
  expect(render({ "partials/a.njk": '{% include "./badge.njk" %}' }, "partials/a.njk")).toBe(builtIn);
  const own = { "partials/badge.njk": 'own {% include "../inkhook/partials/badge.njk" %}' };
  expect(render(own, "partials/badge.njk")).toBe(`own ${builtIn}`);
});

test.each(["./gone.njk", "../../../package.json"])("%s is reported where it is written", async (name) => {
  const { report } = await serveFiles({ "views/partials/head.njk": `<!-- a -->\n\n{% include "${name}" %}` });
  expect(report).toMatch(/views\/partials\/head\.njk:3: error: .*not found/);
});
