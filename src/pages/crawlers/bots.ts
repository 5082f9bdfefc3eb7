import type { Settings } from "../../content/settings/schema.js";
import type { Edition } from "../edition.js";
import { homesOf, searchPath } from "../translations.js";

/** The user agents that `"ai"` blocks: crawlers that collect text for language models. */
const AI_AGENTS =
  `AI2Bot Amazonbot anthropic-ai Applebot-Extended Bytespider CCBot ChatGPT-User Claude-SearchBot Claude-User
  Claude-Web ClaudeBot cohere-ai cohere-training-data-crawler Diffbot DuckAssistBot FacebookBot Google-CloudVertexBot
  Google-Extended GPTBot ImagesiftBot img2dataset meta-externalagent meta-externalfetcher MistralAI-User OAI-SearchBot
  omgili PanguBot Perplexity-User PerplexityBot Timpibot Webzio-Extended YouBot`.split(/\s+/);

function blockedAgents({ block, allow }: Settings["bots"]): string[] {
  const allowed = new Set(allow.map((name) => name.toLowerCase()));
  const names = block.flatMap((name) => (name.toLowerCase() === "ai" ? AI_AGENTS : name));
  return [...new Set(names)].filter((name) => !allowed.has(name.toLowerCase()));
}

export function botFilter(bots: Settings["bots"]): (userAgent: string) => boolean {
  if (bots.block.length === 0) return () => false;
  const anyOf = (names: string[]) =>
    new RegExp(names.map((name) => name.replace(/\W/g, "\\$&")).join("|") || "(?!)", "i");
  const blocked = anyOf(blockedAgents(bots));
  const allowed = anyOf(bots.allow);
  return (userAgent) => blocked.test(userAgent) && !allowed.test(userAgent);
}

/** `own` is the author's robots.txt, which replaces our general rules. */
export function robotsText(edition: Edition, own: string | null): string {
  const agents = blockedAgents(edition.settings.bots).map((name) => `User-agent: ${name.replace(/\s+/g, " ")}\n`);
  const searches = homesOf(edition).map(({ path }) => `Disallow: ${edition.href(searchPath(path))}?\n`);
  const general = own ?? `User-agent: *\n${searches.join("")}\nSitemap: ${edition.absolute("/sitemap.xml")}\n`;
  return (agents.length > 0 ? `${agents.join("")}Disallow: /\n\n` : "") + general;
}
