import { decodeText } from "../content/decode.js";
import { hasWildcard, isPattern } from "../content/host-rules/pattern.js";
import { readHeaders } from "../content/host-rules/read-headers.js";
import { readRedirects, readRule } from "../content/host-rules/read-redirects.js";
import { linkableSources, type RedirectLine } from "../content/host-rules/redirect-rule.js";
import { ContentError, type Finding, inFile, type Problem, warning } from "../content/problems.js";
import { SETTINGS_FILE } from "../content/settings/read.js";
import type { Settings } from "../content/settings/schema.js";
import type { Snapshot } from "../content/snapshot.js";
import type { ReadSmall } from "../engines/blog-files.js";
import type { Rules } from "../engines/rules.js";
import { MB } from "../support/sizes.js";
import { compareText } from "../support/text.js";
import { isExternal } from "../support/urls.js";

const MAX_FILE_BYTES = MB;
const MAX_RULES = 10_000;
const MAX_PATTERNS = 500;
/** A file in another format would otherwise give a warning for every line. */
const MAX_WARNINGS = 100;

export interface LocatedRedirect {
  file: string;
  line: number;
  read: RedirectLine;
}

interface Site {
  snapshot: Snapshot;
  readSmall: ReadSmall;
  /** The address given to the server. */
  url: string | undefined;
}

function withinLimits(redirects: LocatedRedirect[], problems: Problem[]): LocatedRedirect[] {
  let patterns = 0;
  const end = redirects.findIndex(({ read }, at) => {
    if ("from" in read && hasWildcard(read.from)) patterns += 1;
    return at === MAX_RULES || patterns > MAX_PATTERNS;
  });
  const first = redirects[end];
  if (!first) return redirects;
  const message = `the rules from here on are skipped, because the limit is ${MAX_RULES} rules, ${MAX_PATTERNS} of them with wildcards; remove or combine some`;
  problems.push(inFile(first.file, warning(first.line, message)));
  return redirects.slice(0, end);
}

/** Netlify also takes rules from its settings file, and an author who moves from there may expect them to work. */
async function checkNetlifySettings({ snapshot, readSmall }: Site): Promise<Problem[]> {
  const file = snapshot.files.get("netlify.toml");
  if (file?.type !== "file" || file.size > MAX_FILE_BYTES) return [];
  const [bytes = ""] = await readSmall(snapshot, [file]);
  const lines = bytes.toString().split("\n");
  const at = lines.findIndex((line) => /^\s*\[\[\s*(?:redirects|headers)\s*\]\]/.test(line));
  const message =
    "the [[redirects]] and [[headers]] of this file are not read; move them to public/_redirects and public/_headers";
  return at === -1 ? [] : [inFile(file.path, warning(at + 1, message))];
}

/** Reads the files that static hosts know as `/_redirects` and `/_headers`, and the wildcards of `[redirects]`. */
export async function readHostRules(
  site: Site,
  { settings: given, roleOf }: Rules,
  lineOfSetting: (...path: string[]) => number,
) {
  const { snapshot, readSmall, url } = site;
  const siteUrl = url ?? given.url;
  const problems = await checkNetlifySettings(site);
  const paths = new Set<string>();
  // An engine may rename a file, but asking it for every file's role here would slow each push.
  const candidates = [...snapshot.files.values()]
    .filter(({ path, type }) => type === "file" && /redirects|headers/i.test(path))
    .sort((a, b) => compareText(a.path, b.path));

  async function readFile<T>(name: string, parse: (text: string, siteUrl: string, findings: Finding[]) => T[]) {
    const [file, ...others] = candidates.filter(({ path }) => {
      const role = roleOf(path);
      return role.is === "public" && role.url === `/${name}`;
    });
    if (!file) {
      if (snapshot.files.has(name) && roleOf(name).is === "private")
        problems.push(inFile(name, warning(1, `this file is not read here; move it to public/${name}`)));
      return { path: "", items: [] };
    }
    for (const { path } of [file, ...others]) paths.add(path);
    for (const { path } of others)
      problems.push(inFile(path, warning(1, `this file is not read, because ${file.path} is; move its rules there`)));
    const findings: Finding[] = [];
    let items: T[] = [];
    try {
      if (file.size > MAX_FILE_BYTES)
        throw new ContentError("this file is not read, because it is over 1 MB; shorten it");
      const [bytes = Buffer.alloc(0)] = await readSmall(snapshot, [file]);
      const decoded = decodeText(bytes, null);
      findings.push(...decoded.findings);
      items = parse(decoded.text, siteUrl, findings);
    } catch (thrown) {
      if (!(thrown instanceof ContentError)) throw thrown;
      findings.push(warning(thrown.line, thrown.message));
    }
    const rest = findings.splice(MAX_WARNINGS);
    if (rest[0])
      findings.push(warning(rest[0].line, `${rest.length} more warnings are not shown; fix those above first`));
    problems.push(...findings.map((finding) => inFile(file.path, finding)));
    return { path: file.path, items };
  }

  const fromRoot = (address: string) => (isExternal(address) ? address : address.replace(/^\/?/, "/"));
  const ofSettings = Object.entries(given.redirects).flatMap(([from, to]) => {
    if (!isPattern(from)) return [];
    const line = lineOfSetting("redirects", from);
    const { rule, warning: message } = readRule({ from: fromRoot(from), to: fromRoot(to) }, siteUrl);
    if (message) problems.push(inFile(SETTINGS_FILE, warning(line, message)));
    return rule ? { file: SETTINGS_FILE, line, read: rule } : [];
  });
  const { path, items } = await readFile("_redirects", readRedirects);
  const redirects = withinLimits([...ofSettings, ...items.map((item) => ({ ...item, file: path }))], problems);
  const { items: headerRules } = await readFile("_headers", readHeaders);

  // The last good settings, which stand in for broken ones, have the rules of an earlier commit.
  const { redirectRules: _redirects, headerRules: _headers, ...own } = given;
  const settings: Settings = {
    ...own,
    ...(redirects.length > 0 && { redirectRules: redirects.map(({ read }) => read) }),
    ...(headerRules.length > 0 && { headerRules }),
  };
  // With the paths in the key, a site whose files an earlier version served is planned again.
  const cacheKey = paths.size > 0 || redirects.length > 0 ? [[...paths], linkableSources(settings.redirectRules)] : [];
  return { settings, redirects, paths, problems, cacheKey };
}
