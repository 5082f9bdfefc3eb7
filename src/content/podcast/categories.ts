import { asList } from "../fields.js";
import type { Field } from "../front-matter/field.js";
import { type Finding, warning } from "../problems.js";

/** Apple Podcasts' categories, each with its subcategories. */
const CATEGORIES = Object.entries({
  Arts: "Books, Design, Fashion & Beauty, Food, Performing Arts, Visual Arts",
  Business: "Careers, Entrepreneurship, Investing, Management, Marketing, Non-Profit",
  Comedy: "Comedy Interviews, Improv, Stand-Up",
  Education: "Courses, How To, Language Learning, Self-Improvement",
  Fiction: "Comedy Fiction, Drama, Science Fiction",
  Government: "",
  "Health & Fitness": "Alternative Health, Fitness, Medicine, Mental Health, Nutrition, Sexuality",
  History: "",
  "Kids & Family": "Education for Kids, Parenting, Pets & Animals, Stories for Kids",
  Leisure: "Animation & Manga, Automotive, Aviation, Crafts, Games, Hobbies, Home & Garden, Video Games",
  Music: "Music Commentary, Music History, Music Interviews",
  News: "Business News, Daily News, Entertainment News, News Commentary, Politics, Sports News, Tech News",
  "Religion & Spirituality": "Buddhism, Christianity, Hinduism, Islam, Judaism, Religion, Spirituality",
  Science:
    "Astronomy, Chemistry, Earth Sciences, Life Sciences, Mathematics, Natural Sciences, Nature, Physics, Social Sciences",
  "Society & Culture": "Documentary, Personal Journals, Philosophy, Places & Travel, Relationships",
  Sports:
    "Baseball, Basketball, Cricket, Fantasy Sports, Football, Golf, Hockey, Rugby, Running, Soccer, Swimming, Tennis, Volleyball, Wilderness, Wrestling",
  Technology: "",
  "True Crime": "",
  "TV & Film": "After Shows, Film History, Film Interviews, Film Reviews, TV Reviews",
}).map(([name, subcategories]) => ({ name, subcategories: subcategories ? subcategories.split(", ") : [] }));

/** Case, hyphens and the spelling of "and" leave no doubt about which name is meant. */
const looseName = (name: string) => name.toLowerCase().replace(/&amp;|\band\b|[&\s-]/g, "");
const isNamed = (written: string) => (name: string) => looseName(name) === looseName(written);

/** A show's categories in Apple's spelling, each with a subcategory or without. Unknown names are left out. */
export function readCategories(fields: Field[], findings: Finding[]): string[][] {
  const written = fields.flatMap(({ value, line }) => asList(value, /,/).map((text) => ({ text, line })));
  if (written.length === 0)
    findings.push(warning(1, "this show has no category, which Apple Podcasts requires; add `category: Technology`"));
  const categories = written.map(({ text, line }) =>
    readCategory(text, (message) => findings.push(warning(line, message))),
  );
  return [...new Map(categories.map((names) => [names.join(), names])).values()].filter(({ length }) => length > 0);
}

function readCategory(text: string, warn: (message: string) => void): string[] {
  const [first = "", ...rest] = text.split(/\s*[>/]\s*/).filter(Boolean);
  const category = CATEGORIES.find(({ name }) => isNamed(first)(name));
  if (category) {
    if (rest.length === 0) return [category.name];
    const { name, subcategories } = category;
    const subcategory = subcategories.find(isNamed(rest.join("/")));
    if (subcategory) return [name, subcategory];
    const others = subcategories.length > 0 ? `, or after \`>\` one of ${subcategories.join(", ")}` : "";
    warn(`Apple Podcasts has no subcategory "${rest.join(" > ")}" of ${name}; write \`category: ${name}\`${others}`);
    return [name];
  }
  for (const { name, subcategories } of CATEGORIES) {
    const subcategory = subcategories.find(isNamed(first));
    if (!subcategory) continue;
    warn(`"${first}" is a subcategory in Apple Podcasts; write \`category: ${name} > ${subcategory}\``);
    return [name, subcategory];
  }
  const names = CATEGORIES.map(({ name }) => name).join(", ");
  warn(`Apple Podcasts has no category "${first}", so it is left out of the feed; write one of ${names}`);
  return [];
}
