import { mediaKindOf } from "../../../content/media.js";
import { RefusedError, SaveError } from "../../../editor/model.js";
import { MEDIA_PATH } from "../../../editor/pictures.js";
import { fileAt, withinSite } from "../../../pages/entries/shared-draft.js";
import { rewriteHtml } from "../../../pages/rewrite-html.js";
import { escapeHtml } from "../../../support/text.js";
import { decodePath, splitSuffix } from "../../../support/urls.js";
import { sendPrivatePage } from "../../http/private-page.js";
import { signedPicturePath } from "../../uploads.js";
import type { Visit } from "../section.js";
import { faultsOf } from "./faults.js";
import type { WriteParts } from "./parts.js";
import { STATUSES } from "./save.js";
import { requestFrom, type Typed } from "./typed.js";

/** The page gets an origin of its own, so its scripts can reach neither the admin pages nor the owner's cookie. */
const SANDBOXED = {
  "Content-Security-Policy": "sandbox allow-scripts; frame-ancestors 'self'",
  "Referrer-Policy": "origin",
};

const failurePage = (lines: string[]) =>
  `<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width"><title>No preview</title>
<body style="font: 1rem/1.5 system-ui; margin: 1rem"><main><h1>No preview</h1>${lines.map((line) => `<p>${escapeHtml(line)}</p>`).join("")}</main>`;

async function render(typed: Typed, { editor, live, secrets }: WriteParts): Promise<string> {
  const { edit, trial } = await editor.preview({ ...requestFrom(typed, "preview"), once: undefined });
  const { html = "", files = [] } = trial.page ?? {};
  const edition = live();

  function mapUrl(url: string): string {
    const found = fileAt(decodePath(splitSuffix(withinSite(edition, url))[0]), files)?.(new URLSearchParams());
    if (!found || !("file" in found) || mediaKindOf(found.file.path) !== "picture") return url;
    const { file } = found;
    if (found.is === "picture" && edition.catalog.pictureWithHash(file.hash)) return url;
    const upload = edit.changes.find(({ path }) => path === file.path)?.source?.replace(/.*\//, "");
    return edition.href(upload ? MEDIA_PATH + upload : signedPicturePath(secrets, file));
  }
  return rewriteHtml(html, { mapUrl });
}

/** Shows the page that the form would make, with the blog's own theme. Nothing is saved. */
export async function sendPreview(
  { request, response, key }: Visit,
  typed: Typed,
  parts: WriteParts,
): Promise<undefined> {
  parts.guards.spendAs(key, "draft");
  try {
    sendPrivatePage(request, response, 200, await render(typed, parts), SANDBOXED);
  } catch (error) {
    if (!(error instanceof SaveError)) throw error;
    const lines =
      error instanceof RefusedError
        ? faultsOf(error.problems, error.edit, typed).map(({ where, message }) => `${where}: ${message}.`)
        : [error.message];
    sendPrivatePage(request, response, STATUSES[error.failure], failurePage(lines), SANDBOXED);
  }
}
