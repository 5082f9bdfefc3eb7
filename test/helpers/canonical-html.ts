import { Parser } from "htmlparser2";

const ADDED = { h1: "id", h2: "id", h3: "id", h4: "id", h5: "id", h6: "id", pre: "tabindex", img: "loading" };

/** HTML as a browser reads it, less what Inkhook adds: heading ids, colours, lazy loading and tab stops. */
export function canonicalHtml(html) {
  const parts = [];
  const kept = [];
  new Parser({
    onopentag(tag, attributes) {
      kept.push(!(tag === "span" && /^(?:hljs|language)-/.test(attributes.class ?? "")));
      if (kept.at(-1))
        parts.push(`<${tag}${JSON.stringify(Object.entries(attributes).filter(([name]) => name !== ADDED[tag]))}>`);
    },
    onclosetag: (tag) => kept.pop() && parts.push(`</${tag}>`),
    ontext: (text) => parts.push(text),
    oncomment: (text) => parts.push(`<!--${text}-->`),
  }).end(html);
  return parts.join("").replace(/(<blockquote\[\]>)\n(?=<\/)/g, "$1");
}
