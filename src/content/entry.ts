import type { Moment } from "./dates.js";
import type { Value } from "./front-matter/field.js";
import type { Direction } from "./languages.js";
import type { Kind } from "./layout.js";

/** A tag, a series, an author, or a term of the blog's own taxonomies. */
export interface Term {
  name: string;
  slug: string;
}

export interface Show {
  categories: string[][];
  explicit: boolean;
  email: string | null;
  language: string | null;
  serial: boolean;
}

export interface Episode {
  /** URLs as written; an entry's links say where they lead. */
  audio: string;
  transcript: string | null;
  chapters: string | null;
  length: number | null;
  type: string | null;
  /** Seconds. */
  duration: number | null;
  number: number | null;
  season: number | null;
  episodeType: string | null;
  explicit: boolean | null;
}

export type FeedFormat = "rss" | "atom" | "json";

/** Another engine's list or feed that an entry is in. It exists as long as it has an entry. */
export interface Listing {
  url: string;
  format: "html" | FeedFormat;
  /** Empty for the site's own. */
  title: string;
  /** The entry's id in this feed. */
  id?: string;
  /** How many items the feed holds, if not all. */
  limit?: number;
  /** The further pages of the list were at `2/`, `3/` and so on. */
  isNumbered?: true;
}

/** A rendered file, interpreted according to its path and the settings. */
export interface Entry {
  path: string;
  kind: Kind;
  /** Decoded, without the site's sub-path. */
  url: string;
  title: string | null;
  date: Moment | null;
  updated: Moment | null;
  draft: boolean;
  /** When readers may first see it; 0 for an undated page. */
  opensAt: number;
  tags: Term[];
  /** Its terms in the other taxonomies, by taxonomy. */
  terms?: Record<string, Term[]>;
  /** The section of a post. */
  section?: string;
  /** Whether the home page and the main feed have it. By default they have the posts. */
  isOnHome?: boolean;
  pinned?: true;
  /** A page that is shown above the list at its address. */
  isIntro?: true;
  /** The name of its template in views/layouts/. */
  layout?: string;
  /** What a link post is about. */
  link?: string;
  /** The address that search engines should prefer, as written. */
  canonical?: string;
  noindex?: true;
  /** While it is not public, it has a secret address. */
  isShared?: true;
  authors: string[];
  description: string | null;
  summary: string;
  words: number;
  image: string | null;
  /** Its cover links to a large version, as the photos in its body do. */
  opensCover?: true;
  /** When it stops being public. */
  closesAt?: number;
  /** It is a draft only because Inkhook cannot run the engine's code that decides whether it is public. */
  isInDoubt?: true;
  /** A draft that a branch's preview omits. */
  isPrivate?: true;
  /** It is served at its address, but appears in no list, feed or search. */
  unlisted?: true;
  /** An episode that is unlisted only because its show is. The show's own page and feed still have it. */
  isListedInShow?: true;
  /** An unlisted post that its engine's feeds still have. */
  staysInFeeds?: true;
  /** Its engine gives it no date, so it is the oldest in that engine's feeds. */
  isUndated?: true;
  /** The folder or the URL that its theme puts before the paths of its pictures. */
  mediaBase?: string;
  /** The home page that lists it, if not `/`. */
  home?: string;
  /** The language of the translation that it belongs to, if not the site's. */
  language?: string;
  /** Its own `lang` and `dir`, which apply to its text and not to the page around it. */
  lang?: string;
  dir?: Direction;
  /** The key that it shares with its translations. */
  translationKey?: string;
  /** A page that lists all posts, or one tag's, under its text. */
  lists?: { tag?: string };
  listings?: Listing[];
  /** Its feed id, unless that is derived from its identity. */
  guid: string | null;
  aliases: string[];
  /** The ids that its headings had on the old site, each with the id that it has now. "" means the top of the page. */
  formerIds?: Record<string, string>;
  /** The show's folder, for a show and its episodes. A translation's begins with its language and a slash. */
  showName: string | null;
  show: Show | null;
  episode: Episode | null;
  /** All of the front matter, for templates. */
  meta: Record<string, Value>;
}

export interface Picture {
  hash: string;
  /** The size after EXIF rotation. */
  width: number;
  height: number;
  /** Whether smaller WebP copies can replace it. */
  resizable: boolean;
  /** The original is too large, or contains a location, so a copy is the `src`. */
  replaced: boolean;
}

/** Where a URL written in an entry leads: an encoded path on this site, with any query and fragment. */
export interface Link {
  href: string;
  /** `href` is a whole URL instead. */
  isElsewhere?: true;
  picture?: Picture;
  /** While it has no `href`, or its target is not public yet, only its text is shown. */
  mayBePlain?: true;
  /** The id of the entry whose text is shown in its place. */
  embeds?: string;
  /** Set if the target is scheduled for later, because its address is secret until then. */
  opensAt?: number;
}

export type Links = Record<string, Link>;
