import { readdirSync, readFileSync } from "node:fs";
import { Router } from "express";
import { contentType } from "mime-types";
import type { Edition } from "../../pages/edition.js";
import { HttpError } from "../../support/errors.js";
import { once } from "../../support/lazy.js";
import { packaged } from "../../support/paths.js";
import type { FeatureParts } from "../feature-parts.js";
import { SECURITY } from "../http/headers.js";
import { represent, send } from "../http/representation.js";

const ICON_SIZES = [192, 512];

const files = once(() => {
  const inFolder = (folder: string, ending: string) =>
    readdirSync(folder).flatMap((name) => (name.endsWith(ending) ? [[name, `${folder}/${name}`] as const] : []));
  return new Map([...inFolder(packaged("dist", "browser"), ".js"), ...inFolder(packaged("public", "admin"), ".png")]);
});

/** Lets a phone install the admin pages, and share a link or a text to them. */
function manifestOf({ settings, href }: Edition): string {
  const note = href("/-/admin/write/note");
  return JSON.stringify({
    name: settings.title,
    start_url: href("/-/admin/"),
    scope: href("/-/admin/"),
    display: "standalone",
    background_color: "#fdfcfa",
    theme_color: "#fdfcfa",
    icons: ICON_SIZES.map((size) => ({
      src: href(`/-/admin/assets/icon-${size}.png`),
      sizes: `${size}x${size}`,
      type: "image/png",
      purpose: "any maskable",
    })),
    ...(settings.editor?.enabled && {
      shortcuts: [
        { name: "New note", url: note },
        { name: "New post", url: href("/-/admin/write/post") },
      ],
      share_target: {
        action: note,
        method: "GET",
        enctype: "application/x-www-form-urlencoded",
        params: { title: "title", text: "text", url: "url" },
      },
    }),
  });
}

/** These need no key, because a browser fetches a manifest and its icons without cookies. */
export function assetRoutes({ cache }: FeatureParts): Router {
  return Router().get("/-/admin/assets/:name", (request, response) => {
    const { name } = request.params;
    const path = files().get(name);
    if (!path && name !== "app.webmanifest") throw new HttpError(404, "There is no such file");
    const headers = { ...SECURITY, "Cache-Control": "no-cache", "Content-Type": contentType(name) || "" };
    send(request, response, represent(200, headers, path ? readFileSync(path) : cache.withLive(manifestOf)));
  });
}
