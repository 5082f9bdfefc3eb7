import { hash, randomBytes } from "node:crypto";
import { readFileSync } from "node:fs";
import type { Request, Response } from "express";
import { createSecrets } from "../../db/secrets.js";
import type { Key } from "../../keys/keyring.js";
import { createRenderer, safe } from "../../pages/theme/templates.js";
import { MINUTE } from "../../support/durations.js";
import { packaged } from "../../support/paths.js";
import { shorten } from "../../support/text.js";
import type { FeatureParts } from "../feature-parts.js";
import { seeOther, sendPrivatePage } from "../http/private-page.js";
import { cookiesNamed, setCookie } from "./cookies.js";
import { isolatingHeaders } from "./isolation.js";
import type { Answer, Notice, Page } from "./section.js";
import { SECTIONS } from "./sections.js";

const NOTICE_COOKIE = "inkhook_notice";
/** A cookie holds 4,096 bytes, and nginx takes 4 KB of headers in all. */
const MAX_NOTICE_BYTES = 2200;
const STYLES = ["admin.css", "write.css"]
  .map((name) => readFileSync(packaged("public", "admin", name), "utf8"))
  .join("");
const STYLE_SOURCE = `style-src 'sha256-${hash("sha256", STYLES, "base64")}'`;

/** Never uses the blog's own templates. */
const render = createRenderer({}, "en", { styles: safe(STYLES) });

/** Who is looking at a page. All of it is unset before they have signed in. */
export interface Viewer {
  key?: Key;
  token?: string;
  hasCookie?: boolean;
  section?: string;
}

function fitted(notice: Notice): string {
  const json = JSON.stringify(notice);
  const { text, details = [] } = notice;
  if (Buffer.byteLength(json) <= MAX_NOTICE_BYTES) return Buffer.from(json).toString("base64url");
  return fitted(details.length > 0 ? { ...notice, details: details.slice(0, -1) } : { text: shorten(text, 400) });
}

/** Sends the admin pages' answers, with their navigation and the notice of the last action. */
export function createFrame({ cache, onAppDb }: FeatureParts) {
  const secrets = onAppDb(createSecrets);
  const { live } = cache;
  const href = (page: string) => live().href("/-/admin/") + page;

  function takeNotice(request: Request, response: Response): Notice | undefined {
    const cookies = cookiesNamed(request, NOTICE_COOKIE).map((cookie) => cookie.split("."));
    if (cookies.length > 0) setCookie(response, live(), NOTICE_COOKIE, "", 0);
    const [text] = cookies.find(([value = "", signature]) => secrets.isSigned("notice", value, signature)) ?? [];
    return text ? JSON.parse(Buffer.from(text, "base64url").toString()) : undefined;
  }

  function show(request: Request, response: Response, viewer: Viewer, page: Page): void {
    const { settings, base } = live();
    const nonce = randomBytes(16).toString("base64url");
    const sections = SECTIONS.filter(
      ({ title, scope, isOn }) => title && isOn(settings) && viewer.key?.scopes.includes(scope),
    );
    const notice = takeNotice(request, response);
    const html = render(`admin/${page.template}`, {
      ...viewer,
      href,
      here: base + request.url,
      blog: { title: settings.title, home: `${base}/` },
      sections,
      title: page.title,
      problem: page.problem,
      notice,
      noticeRow: notice?.row && page.rows ? Math.min(notice.row, page.rows - 1) : -1,
      script: page.script && { src: href(`assets/${page.script}.js`), nonce },
      ...page.context,
    });
    const allowed = [
      STYLE_SOURCE,
      "manifest-src 'self'",
      "img-src 'self'",
      ["form-action 'self'", ...(page.formTargets ?? [])].join(" "),
      ...(page.script ? [`script-src 'nonce-${nonce}'`, "connect-src 'self'", "frame-src 'self'"] : []),
    ];
    sendPrivatePage(request, response, page.status ?? 200, html, isolatingHeaders(settings, allowed));
  }

  function redirect(response: Response, address: string, notice?: Notice): void {
    if (notice) {
      const text = fitted(notice);
      setCookie(response, live(), NOTICE_COOKIE, `${text}.${secrets.sign("notice", text)}`, MINUTE);
    }
    seeOther(response, notice?.row ? `${address}#notice` : address);
  }

  return {
    href,
    send(request: Request, response: Response, viewer: Viewer, answer: Answer): void {
      if (answer && "template" in answer) show(request, response, viewer, answer);
      else if (answer) redirect(response, answer.seeOther, answer.notice);
    },
  };
}

export type Frame = ReturnType<typeof createFrame>;
