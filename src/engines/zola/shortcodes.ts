import { posix } from "node:path";
import type { RunTags } from "../generator.js";
import { inspectShortcode, type Vocabulary } from "../shortcode-template.js";
import { type Call, replaceCalls, ZOLA } from "../tags/calls.js";
import { commonEmbed } from "../tags/markup.js";
import { parseTera } from "./tera.js";

const VOCABULARY: Vocabulary = {
  content: /^body$/,
  context: /^(?:config|page|section|now)(?:\.|$)/,
  build: /^(?:config\.mode|get_env)$/,
};

function mayHide(template: string, { inner }: Call): boolean {
  const nodes = parseTera(template);
  if (!nodes) return inner !== undefined;
  const { isBlank, dependsOnBuild, showsContent } = inspectShortcode(nodes, VOCABULARY);
  return isBlank || (inner !== undefined && (dependsOnBuild || !showsContent));
}

/** `templates` are those of the site and its theme. They are inspected, not run. */
export function createShortcodes(templates: Map<string, string>): RunTags {
  const byName = new Map([...templates].reverse().map(([path, text]) => [posix.parse(path).name, text]));
  return (body, _, __, run) =>
    replaceCalls(body, ZOLA, (written) => {
      const values = [...written.words.matchAll(/(\w+)\s*=\s*(?:"([^"]*)"|'([^']*)'|`([^`]*)`|(\[.*?\]|[^\s,]+))/gs)];
      const call = {
        ...written,
        positional: [],
        named: new Map(values.map(([, key = "", ...value]) => [key, value.find((part) => part !== undefined) ?? ""])),
      };
      const template = byName.get(call.name);
      return (
        run.own(call) ??
        commonEmbed(call) ??
        run.unknown(call, ZOLA, template === undefined ? undefined : mayHide(template, call))
      );
    });
}
