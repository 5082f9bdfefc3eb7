import type { Role } from "../content/layout.js";
import { LITERAL_BRACE } from "../content/marker-characters.js";
import { inFile, isError, warning } from "../content/problems.js";
import type { Page, Reading } from "../content/reading.js";
import { SETTINGS_FILE } from "../content/settings/read.js";
import { EngineSettingsError } from "./data.js";
import type { Engine } from "./engine.js";
import { openOwnBlog } from "./inkhook/index.js";
import { runOwnTags, translateTags } from "./inkhook/tags.js";
import { type FoundGenerator, openGenerator } from "./open-generator.js";
import { isIncluded, isInPodcasts, isLeftOut, isThemeStylesheet } from "./own-files.js";
import { IGNORED } from "./paths.js";

/** A tag that may hide some text. */
const HIDES_TEXT = /\{%-?\s*(?:comment|if|unless|case)\b|\{#|\{\{[<%]\s*\/|\{%-?\s*end(?!raw|highlight|code)/;
/** A tag that only adds to a body, and so might expose a file. */
const ADDS_TEXT =
  /\{%-?\s*raw\b.*?endraw|\{\{(?![<%])|\{%(?=-?\s*(?:include|render|asset_|img|image|link|post_|(?:end)?(?:highlight|code|capture)))/gs;

function restrictRole(ours: Role, theirs: Role, title: string): Role {
  if (theirs.is === "entry" || theirs.is === "public") return ours;
  if (theirs.is === "private")
    return ours.is === "entry" ? IGNORED : ours.is === "public" ? { ...ours, is: "private" } : ours;
  const why = `${title} does not publish this, so neither does Inkhook; set engine = "none" in inkhook.toml if it should`;
  return ours.is === "entry" && !ours.place.inDrafts ? { is: "skipped", why } : IGNORED;
}

/** The entry is public already, so `isInDoubt` does not hide it. */
function restrictReading(ours: Reading, theirs: Reading | null): Reading {
  const { draft = true, opensAt = 0, closesAt, unlisted } = theirs ?? {};
  return {
    ...ours,
    draft: ours.draft || draft || (closesAt ?? Number.POSITIVE_INFINITY) <= Date.now(),
    opensAt: Math.max(ours.opensAt, opensAt > Date.now() ? opensAt : 0),
    ...(closesAt && { closesAt }),
    ...(unlisted && { unlisted }),
  };
}

/**
 * Reads a site that version 0.1 first published, until its author names an engine. Inkhook's own rules give the
 * addresses and ids, and detect no translations. A generator that is recognised can only hide things.
 */
export const version01Engine =
  (found: FoundGenerator | undefined): Engine =>
  async (site) => {
    const own = await openOwnBlog(site, () => []);
    if (!found) return own;
    const opened = await openGenerator(found, site).catch((thrown) => {
      // Version 0.1 accepted an unreadable settings file, so the site must still open.
      if (!(thrown instanceof EngineSettingsError)) throw thrown;
    });
    if (!opened) return own;
    const { blog } = opened;
    const { settings } = own;
    const { name, title } = found.generator;
    const notice = `this site keeps the addresses and ids that an earlier Inkhook gave it, and hides what ${title} hides; to use ${title}'s addresses and ids, set engine = "${name}" in inkhook.toml`;
    // Only these two parts of a dialect hide text.
    const { dropsHtml, kramdown } = blog.dialect;

    function theirPage(page: Page): Page | undefined {
      const role = page.place.kind === "show" || page.place.kind === "episode" ? IGNORED : blog.roleOf(page.path);
      return role.is === "entry" ? { ...page, place: role.place } : undefined;
    }

    return {
      ...own,
      problems: [...own.problems, inFile(found.file, warning(1, notice))],
      cacheKey: [own.cacheKey, opened.cacheKey],
      rolesFollowFromPaths: false,
      roleOf(path) {
        if (isLeftOut(path, settings)) return IGNORED;
        const theirs = blog.roleOf(path);
        const isOwn =
          (path.startsWith("views/") ? theirs.is !== "entry" : isThemeStylesheet(path, theirs, site.snapshot)) ||
          (isInPodcasts(path) && site.snapshot.files.has(SETTINGS_FILE)) ||
          isIncluded(path, settings);
        return isOwn ? own.roleOf(path) : restrictRole(own.roleOf(path), theirs, title);
      },
      dialectOf: (place) => ({ ...own.dialectOf(place), dropsHtml, kramdown }),
      read(page, findings) {
        const ours = own.read(page, findings);
        const theirs = theirPage(page);
        return theirs ? restrictReading(ours, blog.read(theirs, [])) : ours;
      },
      async openTags(url) {
        const runTags = await blog.openTags?.(url);
        return (body, page, run) => {
          const theirs = HIDES_TEXT.test(body) ? theirPage(page) : undefined;
          const reading = theirs && blog.read(theirs, []);
          if (!reading || !runTags) return runOwnTags(body, run);
          const hidingOnly = body.replace(ADDS_TEXT, (tag) => tag.replaceAll("{", LITERAL_BRACE));
          run.keepTags();
          const { body: left, findings } = run.result(runTags(hidingOnly, theirs, reading, run));
          return translateTags(left.replaceAll(LITERAL_BRACE, "{"), run.format, findings.filter(isError), run.rich);
        };
      },
    };
  };
