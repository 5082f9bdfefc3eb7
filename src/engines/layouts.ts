import { asText, createFieldReader } from "../content/fields.js";
import { LAYOUTS, layoutsIn, layoutTemplate } from "../content/own-templates.js";
import { type Finding, warning } from "../content/problems.js";
import type { Page, Reading } from "../content/reading.js";
import type { Settings } from "../content/settings/schema.js";

/** What other engines call their ordinary layouts. Posts keep these names after a move. */
const ORDINARY = /^(?:posts?|pages?|default|single|article|base|home|blog|project|episode|none|null|nil|false)$/i;

/** Finds the template in views/layouts/ that an entry's `layout` names. */
export function openLayouts(templates: Record<string, string>, { foreign }: Settings, isOlderSite: boolean) {
  // An older theme may keep the frame that its pages extend in that folder, and its posts may still name that frame.
  const isFrame = (layout: string) =>
    isOlderSite &&
    Object.entries(templates).some(
      ([name, text]) => !name.startsWith(LAYOUTS) && text.includes(layoutTemplate(layout)),
    );
  const all = layoutsIn(templates);
  const usable = all.filter((layout) => !isFrame(layout));

  function layoutOf({ fields }: Page, { inherited = [] }: Reading, findings: Finding[]): string | undefined {
    const field = createFieldReader([...fields, ...inherited]).first("layout");
    const name = asText(field?.value)?.replace(/^(?:views\/)?layouts\/|\.njk$/g, "");
    if (!field || !name || usable.includes(name)) return name;
    // In a generator's blog, the name is that of one of its own theme's layouts.
    if (!foreign && !all.includes(name) && !ORDINARY.test(name)) {
      const message = `there is no layout "${name}", so the usual one is used; add views/${layoutTemplate(name)}, or remove the line`;
      findings.push(warning(field.line, message));
    }
    return undefined;
  }
  return { cacheKey: [all, usable], layoutOf };
}
