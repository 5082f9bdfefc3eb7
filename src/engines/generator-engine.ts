import { placeOf, type Role } from "../content/layout.js";
import { FatalProblem } from "../content/problems.js";
import type { Page, Reading } from "../content/reading.js";
import { EngineSettingsError } from "./data.js";
import type { Engine } from "./engine.js";
import { ownBlog } from "./inkhook/index.js";
import { runOwnTags } from "./inkhook/tags.js";
import { type FoundGenerator, openGenerator } from "./open-generator.js";
import { isIncluded, isInPodcasts, isLeftOut, isThemeStylesheet } from "./own-files.js";
import { IGNORED, isGeneratorPlace } from "./paths.js";
import { fitToInkhook, movedTo } from "./readings.js";
import { overrideSettings } from "./settings.js";

/** Reads a blog by a generator's rules, with the overrides of inkhook.toml. The theme and `include` stay Inkhook's. */
export const generatorEngine =
  (found: FoundGenerator): Engine =>
  async (site) => {
    const { title, style, runsTemplates } = found.generator;
    const { blog, cacheKey } = await openGenerator(found, site).catch((thrown) => {
      if (!(thrown instanceof EngineSettingsError)) throw thrown;
      const { file, message } = thrown.problem;
      throw new FatalProblem({
        ...thrown.problem,
        file: found.folder + file,
        message: `${message}. Nothing is published without this file, because it may say what ${title} keeps private`,
      });
    });
    const problems = [...blog.problems];
    const settings = site.written ? overrideSettings(found, blog, site.written, problems) : site.settings;
    const own = ownBlog(settings, { root: blog.root, languages: settings.languages ?? [] });
    const outsideRoot = ownBlog(settings, { root: "", languages: own.languages });
    const overrides = (key: string) => settings.foreign?.overridden.includes(key);
    const dialect = { ...blog.dialect, ...settings.markdown, enginesTypographer: !overrides("markdown.typographer") };

    function isOwn(path: string, theirs: Role): boolean {
      if (isIncluded(path, settings) && (theirs.is !== "entry" || isInPodcasts(path))) return true;
      if (!path.startsWith("views/")) return isThemeStylesheet(path, theirs, site.snapshot);
      return theirs.is !== "entry" && (theirs.is !== "public" || path.endsWith(".njk"));
    }

    function withOverrides(reading: Reading, page: Page): Reading {
      const listings = reading.listings?.map((listing) =>
        listing.id && overrides("feed.limit") ? { ...listing, limit: settings.feed.limit } : listing,
      );
      const kept = { ...reading, listings };
      if (kept.kind !== "post" || !(overrides("permalink") || overrides("old_permalinks"))) return kept;
      const place = { ...placeOf(page.place.inner, page.place.format), kind: kept.kind };
      const { url, aliases } = own.read({ ...page, place }, []);
      return movedTo(overrides("permalink") ? (kept.home?.slice(0, -1) ?? "") + url : kept.url, kept, aliases);
    }

    return {
      ...own,
      problems,
      cacheKey: [own.cacheKey, cacheKey, settings.foreign],
      rolesFollowFromPaths: false,
      style: blog.style ?? style,
      runsTemplates,
      tagsThatRun: blog.tagsThatRun,
      roleOf(path) {
        if (isLeftOut(path, settings)) return IGNORED;
        const theirs = blog.roleOf(path);
        if (!isOwn(path, theirs)) return theirs;
        return (path.startsWith(blog.root) ? own : outsideRoot).roleOf(path);
      },
      dialectOf: (place) =>
        isGeneratorPlace(place) ? { ...dialect, defaultTitle: place.defaultTitle } : own.dialectOf(place),
      read(page, findings) {
        if (!isGeneratorPlace(page.place)) return own.read(page, findings);
        const reading = blog.read(page, findings);
        const fitted = reading && fitToInkhook(reading, page, title, findings);
        return fitted && withOverrides(fitted, page);
      },
      async openTags(url) {
        const runTags = await blog.openTags?.(url);
        return (body, page, run) => {
          const reading = runTags && isGeneratorPlace(page.place) && blog.read(page, []);
          return reading ? run.result(runTags(body, page, reading, run)) : runOwnTags(body, run);
        };
      },
    };
  };
