import { expect, test } from "vitest";
import { FILTERS } from "../../src/engines/zola/tera/filters.js";
import { newBudget, renderTemplate } from "../../src/engines/zola/tera/scope.js";
import { parseTemplate } from "../../src/engines/zola/tera/template.js";

const CONTEXT = { tools: ["rake", "hoe", "axe"], shed: { door: "<red>" }, empty: "" };
const OTHERS = {
  "m.html": '{% macro greet(name, mark="!") %}<b>{{ name }}{{ mark }}</b>{% endmacro greet %}',
  "part.html": "[{{ tools.0 }}]",
  "loop.html": '{% include "loop.html" %}',
};

function render(source, version) {
  const template = (name) => (Object.hasOwn(OTHERS, name) ? parseTemplate(OTHERS[name], version) : undefined);
  const host = { filters: FILTERS, functions: {}, template, component: () => "", budget: newBudget() };
  return renderTemplate(parseTemplate(source, version), host, CONTEXT, true);
}

test.each([
  [1, "{{ shed.door }} {{ shed['door'] | safe }}", "&lt;red&gt; <red>"],
  [1, "a {#- note -#} b {%- if empty %}c{% elif not missing.key -%} d{% endif %}", "abd"],
  [1, "{{ 1 + 2 * 3 }} {{ 7 % 4 ~ 'x' }} {{ 'a' ~ 'b' | upper }} {{ tools | length > 2 }}", "7 3x AB true"],
  [1, "{{ missing | default(value=tools | last) }} {{ empty | default(value='x') }}", "axe "],
  [1, "{{ 'hoe' in tools and shed is defined }} {{ tools.1 is starting_with('r') }}", "true false"],
  [1, "{% for t in tools %}{% if loop.last %}{% break %}{% endif %}{{ loop.index }}{{ t }}{% endfor %}", "1rake2hoe"],
  [1, "{% for t in tools %}{% set a = t %}{% set_global b = t %}{% endfor %}{{ a is defined }} {{ b }}", "false axe"],
  [1, '{% import "m.html" as m %}{{ m::greet(name="A&B") }}{% include "part.html" %}', "<b>A&amp;B!</b>[rake]"],
  [1, "{% filter upper %}a{% raw %}{{ b }}{% endraw %}{% endfilter %}", "A{{ B }}"],
  [
    1,
    String.raw`{{ "a.b.png" | regex_replace(pattern="\.(\w+)$", rep="-$1") | split(pat=".") | join(sep="+") }}`,
    "a+b-png",
  ],
  [
    1,
    '{{ "2021-03-04" | date(format="%e %B %Y") }} {{ tools | sort | slice(end=2) | json_encode | safe }}',
    '4 March 2021 ["axe","hoe"]',
  ],
  [2, "{{ missing?.a or 'none' }} {{ 'a' ~ 'b' | upper }} {{ 'many' if tools[2] else 'few' }}", "none aB many"],
  [2, "{{ [t[:1] for t in [...tools, 'saw'][::-1] if t != 'hoe'] | join }}", "sar"],
  [
    2,
    "{% set m = {...shed, 'roof': 1} %}{% set t | trim %} {{ m | keys | join(sep=',') }} {% endset %}{{ t }}",
    "door,roof",
  ],
  [2, "{{ 'a/b/c' | split(pat='/')[-2:] | join }}", "bc"],
  [2, "## Tools {#tools .wide}\n{#hidden #}", "## Tools {#tools .wide}\n"],
])("Tera %i runs %s", (version, source, expected) => {
  expect(render(source, version)).toBe(expected);
});

test.each([
  ["{{ missing }}", "not defined"],
  ["{{ shed.constructor }}", "not defined"],
  ["{{ shed | toString }}", "does not have the filter toString"],
  ["{% if tools %}", "not closed"],
  ['{% include "loop.html" %}', "calls itself too deeply"],
  [`{% set a = "ab" %}${"{% set a = a ~ a %}".repeat(30)}`, "too long a text"],
  [`${"{% for t in tools %}".repeat(20)}${"x".repeat(1000)}${"{% endfor %}".repeat(20)}`, "too much work"],
])("a template reaches only its data, and its work is bounded: case %#", (source, cause) => {
  expect(() => render(source, 1)).toThrow(cause);
});
