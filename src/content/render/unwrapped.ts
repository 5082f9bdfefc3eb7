import { fragment } from "./fragments.js";

const MARK = "<!--inkhook:unwrapped-->";
const MARKS = new RegExp(`<p>${MARK}|${MARK}</p>|${MARK}`, "g");

/** Marks a line of Markdown that must not be put in a paragraph, such as a table cell that is written in JSX. */
export const withoutParagraph = (markdown: string): string => fragment(MARK) + markdown + fragment(MARK);

/** Takes the marked lines out of their paragraphs. */
export const unwrapMarked = (html: string): string => (html.includes(MARK) ? html.replace(MARKS, "") : html);
