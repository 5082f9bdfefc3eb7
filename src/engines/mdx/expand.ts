import { posix } from "node:path";
import type { Expanded } from "../../content/document.js";
import { formatOf } from "../../content/formats.js";
import { splitFrontMatter } from "../../content/front-matter/split.js";
import { ContentError, error } from "../../content/problems.js";
import { runDirectives } from "../astro/directives.js";
import { tableOf } from "../data.js";
import type { ExpandBody } from "../engine.js";
import { partly, toScript } from "../script/values.js";
import type { TagRun } from "../tags/run.js";
import { createImportResolver } from "./aliases.js";
import type { Element } from "./elements.js";
import { foldersShowing, isMarkdown, isProjectFile, MEDIA } from "./files.js";
import { withinLimits } from "./module.js";
import { type Block, translateMdx } from "./translate.js";
import { Included, importedFile, type Props } from "./values.js";

const MAX_INCLUDE_DEPTH = 5;

function joined(blocks: Block[]): Pick<Expanded, "body" | "sourceLines"> {
  const linesOf = ({ markdown, first, last }: Block) =>
    `${markdown}\n`.split("\n").map((_, at) => Math.min(first + at, last));
  return { body: blocks.map(({ markdown }) => `${markdown}\n`).join("\n"), sourceLines: blocks.flatMap(linesOf) };
}

/** Translates MDX bodies. `texts` holds the files that they can import. */
export function openMdx(texts: Map<string, string>, isSample: (path: string) => boolean): ExpandBody {
  const resolve = createImportResolver(new Map([...texts].filter(([path]) => isProjectFile(path))));

  /** `trail` holds the entry's path, and then those of the partials that lead to this source. */
  function translate(source: string, trail: string[], given: Props, run: TagRun): Block[] {
    const [entry = ""] = trail;
    const from = trail.at(-1) ?? entry;
    const urlOf = (path: string) =>
      posix
        .relative(posix.dirname(`/${entry}`), `/${path}`)
        .split("/")
        .map(encodeURIComponent)
        .join("/");

    function imported(specifier: string): unknown {
      const path = resolve(specifier.replace(/\?.*/, ""), from);
      if (path && specifier.endsWith("?raw"))
        return foldersShowing(path).includes(posix.dirname(entry)) && isSample(path) ? texts.get(path) : undefined;
      if (path && isMarkdown(path)) return partly({ default: new Included(path), Content: new Included(path) });
      return path && MEDIA.test(path) ? importedFile(urlOf(path)) : undefined;
    }

    function include({ path }: Included, element: Element): string {
      const leaveOut = (why: string) => {
        run.warn(element, `${path} is not included, because ${why}`);
        return "";
      };
      const text = texts.get(path);
      if (text === undefined) return leaveOut("it is missing or not a partial; keep it in a folder named _partials");
      if (trail.includes(path) || trail.length > MAX_INCLUDE_DEPTH)
        return leaveOut("it includes itself, or is nested too deeply; remove that import");
      try {
        const { body, fields } = splitFrontMatter(text);
        const names = { frontmatter: toScript(tableOf(fields ?? [])), props: element.props };
        return formatOf(path) === "mdx" ? joined(translate(body, [...trail, path], names, run)).body : body;
      } catch (thrown) {
        if (thrown instanceof ContentError) return leaveOut(thrown.message);
        throw thrown;
      }
    }

    function aliased(url: string): string | undefined {
      const path = url.startsWith(".") && from === entry ? undefined : resolve(url, from);
      return path && urlOf(path);
    }

    return translateMdx({ source, given, imported, aliased, include }, run);
  }

  return (source, { path, fields }, run) => {
    try {
      const given = { frontmatter: toScript(tableOf(fields)) };
      const { body, sourceLines } = joined(withinLimits(() => translate(source, [path], given, run)));
      const shown = body.includes(":") ? runDirectives(body, run) : body;
      return { ...run.result(shown), ...(shown === body && { sourceLines }) };
    } catch (thrown) {
      if (thrown instanceof ContentError) return { body: "", findings: [error(thrown.line, thrown.message)] };
      throw thrown;
    }
  };
}
