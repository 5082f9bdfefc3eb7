import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { LAYOUTS, ROUTES, SHORTCODES } from "../content/own-templates.js";
import { error, inFile, type Problem, warning } from "../content/problems.js";
import { once } from "../support/lazy.js";
import { nearMiss } from "../support/near-miss.js";
import { packaged } from "../support/paths.js";
import { type Outline, outlineOf, type Reference } from "./template-outline.js";

const OURS = "inkhook/";
const TEMPLATE_EXTENSION = /^(?:\.(?:njk|njs|nunj|nunjucks|html?|jinja2?|j2|liquid|twig|tera))*$/i;
/** Where other engines keep what we keep in views/ and views/partials/. */
const USUAL_FOLDER = /^_?(?:partials?|includes?|layouts?|templates?|default)$/i;

const builtInOutlines = once(() => {
  const names = readdirSync(packaged("views"), { recursive: true, encoding: "utf8" });
  const templates = names.filter((name) => name.endsWith(".njk")).sort();
  return new Map(templates.map((name) => [name, outlineOf(name, readFileSync(packaged("views", name), "utf8"))]));
});

/** Looks templates up as the renderer does: first the author's, and then ours. */
function openTheme(own: Record<string, string>) {
  const outlines = new Map<string, Outline>();
  const isOwn = (name: string) => Object.hasOwn(own, name);
  function outline(name: string): Outline | undefined {
    if (!isOwn(name)) return builtInOutlines().get(name.replace(/^inkhook\//, ""));
    return outlines.get(name) ?? outlines.set(name, outlineOf(name, own[name] ?? "")).get(name);
  }

  /** Returns these templates, and all that they reach through the references that `follows` accepts. */
  function reachedFrom(names: Iterable<string>, follows: (reference: Reference) => boolean = () => true): Set<string> {
    const reached = new Set(names);
    for (const name of reached) {
      for (const { name: target, pattern } of outline(name)?.references.filter(follows) ?? [])
        for (const next of target === null ? Object.keys(own).filter((any) => pattern.test(any)) : [target])
          reached.add(next);
    }
    return reached;
  }

  const names = Object.keys(own);
  const isCalled = (name: string) => [SHORTCODES, LAYOUTS, ROUTES].some((folder) => name.startsWith(folder));
  const inUse = reachedFrom([...builtInOutlines().keys(), ...names.filter(isCalled)]);
  return { names, isOwn, outline, reachedFrom, inUse };
}

type Theme = ReturnType<typeof openTheme>;

const stemOf = (name: string) => posix.basename(name).replace(/\..*/, "");

/** The template of ours that a file seems meant to replace. */
function meantName(name: string): string | undefined {
  const folder = posix.dirname(name);
  const stem = stemOf(name);
  const extension = posix.basename(name).slice(stem.length);
  if (!TEMPLATE_EXTENSION.test(extension) && !nearMiss(extension, [".njk"])) return undefined;
  // A page is a likelier match than a mail with the same name.
  const ours = [...builtInOutlines().keys()].sort((a, b) => Number(a.includes("/")) - Number(b.includes("/")));
  const beside = ours.filter((other) => posix.dirname(other) === folder);
  const mayBeMisplaced = folder === "." || USUAL_FOLDER.test(folder) || nearMiss(folder, ["partials"]);
  const withStem = (names: string[], wanted?: string) => names.find((other) => stemOf(other) === wanted);
  return (
    withStem(beside, stem) ??
    withStem(beside, nearMiss(stem, beside.map(stemOf))) ??
    (mayBeMisplaced && folder !== "partials" ? withStem(ours, stem.toLowerCase()) : undefined)
  );
}

function misnamedFiles({ names, isOwn, outline, inUse }: Theme): Problem[] {
  // A helper is not a mistake, even if only an unused template refers to it.
  const references = names.filter((name) => name.endsWith(".njk")).flatMap((name) => outline(name)?.references ?? []);
  return names.flatMap((name) => {
    const meant = !inUse.has(name) && !references.some((reference) => reference.name === name) && meantName(name);
    if (!meant) return [];
    const fix = isOwn(meant)
      ? `views/${meant} is used, so move this into it, or delete it`
      : `to replace Inkhook's ${meant}, rename it to views/${meant}`;
    return inFile(`views/${name}`, warning(1, `nothing uses this template; ${fix}`));
  });
}

/** A template that extends another shows only the blocks that the other has a place for. */
function misnamedBlocks({ isOwn, outline, reachedFrom, inUse }: Theme): Problem[] {
  const isParent = ({ verb }: Reference) => verb === "extends";
  return [...inUse].filter(isOwn).flatMap((name) => {
    const [, ...parents] = reachedFrom([name], isParent);
    const isUnknown = [name, ...parents].some((one) =>
      outline(one)?.references.some((reference) => isParent(reference) && reference.name === null),
    );
    if (isUnknown) return [];
    const known = parents.flatMap((parent) => outline(parent)?.blocks.map((block) => block.name) ?? []);
    return (outline(name)?.blocks ?? []).flatMap((block) => {
      const meant = !block.isNested && nearMiss(block.name, known);
      if (!meant) return [];
      const message = `the block "${block.name}" is never shown, because ${parents[0]} has no block of that name; write {% block ${meant} %}`;
      return inFile(`views/${name}`, warning(block.line, message));
    });
  });
}

/** The references by which the author's templates lead back to themselves. */
function cyclesOf(theme: Theme, follows: (reference: Reference) => boolean): Problem[] {
  const { names, outline, reachedFrom, inUse } = theme;
  const isNamed = (reference: Reference) => reference.name !== null && follows(reference);
  return names
    .filter((name) => name.endsWith(".njk") || inUse.has(name))
    .flatMap((name) => {
      const back = outline(name)?.references.find(
        (reference) => isNamed(reference) && reachedFrom([reference.name ?? ""], isNamed).has(name),
      );
      if (!back) return [];
      const fault =
        back.name === name ? `this ${back.verb} itself` : `this ${back.verb} ${back.name}, which leads back here`;
      const original = [back.name ?? "", name].find((one) => builtInOutlines().has(one) && theme.isOwn(one));
      const fix = original
        ? `to build on Inkhook's own, write "${OURS}${original}"`
        : "name another template, or end the cycle with an {% if %}";
      const finding = inUse.has(name) ? error : warning;
      return inFile(`views/${name}`, finding(back.line, `${fault}, without end; ${fix}`));
    });
}

/** Finds the mistakes that show without rendering. */
export function findTemplateMistakes(own: Record<string, string>): Problem[] {
  const theme = openTheme(own);
  return [...cyclesOf(theme, ({ isConditional }) => !isConditional), ...misnamedFiles(theme), ...misnamedBlocks(theme)];
}

/** Also finds conditional include cycles. A nested menu is one, so they count only if a page has failed to finish. */
export const findConditionalCycles = (own: Record<string, string>): Problem[] => cyclesOf(openTheme(own), () => true);
