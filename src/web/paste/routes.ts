import { createReadStream } from "node:fs";
import { pipeline } from "node:stream/promises";
import { type Request, type Response, Router } from "express";
import type { Paste } from "../../db/pastes.js";
import { pasteOnce, pasteView } from "../../pages/paste/pages.js";
import { BINARY, isRecording } from "../../paste/content-type.js";
import { isToken, newToken, ticketOf } from "../../paste/one-shot.js";
import { viewOf } from "../../paste/view.js";
import { codeOf, HttpError } from "../../support/errors.js";
import { formatSize } from "../../support/sizes.js";
import { utcMinute } from "../../support/text.js";
import { presentedKey } from "../guards.js";
import { NO_STORE } from "../http/headers.js";
import { sendFile } from "../http/send-file.js";
import { showForm } from "./form-page.js";
import {
  describePaste,
  disposition,
  PLAYABLE,
  pasteUrl,
  SANDBOXED,
  sendJson,
  sendPastePage,
  sendText,
  wants,
} from "./responses.js";
import { type PasteParts, pasteUpload } from "./upload.js";

const PER_PAGE = 100;

const notFound = () => new HttpError(404, "No such paste; it may have expired, or been deleted or read");

function deletedMeanwhile(error: unknown): never {
  throw codeOf(error) === "ENOENT" ? notFound() : error;
}

const usage = (url: string) => `This is a private paste bin. With a key:

  curl -F key=KEY -F upload=@FILE ${url}
  COMMAND | curl -u :KEY --data-binary @- ${url}

  -F expires=3d       remove it after 3 days (also 30s, 10min, 2h, 1w)
  -F oneshot=@FILE    let it be read once
  -F filename=NAME    choose its name
  -F replace=true     replace the paste that has that name

  curl -u :KEY ${url}                 list
  curl -u :KEY -X DELETE ${url}/NAME  delete
`;

export function pasteRoutes(parts: PasteParts): Router {
  const { cache, guards, bin } = parts;
  const router = Router({ caseSensitive: true });
  const upload = pasteUpload(parts);
  const site = cache.live;

  function readablePasteOf(request: Request<{ name: string }>): Paste {
    const paste = bin.find(request.params.name.normalize());
    if (!paste) throw notFound();
    if (bin.isWhole(paste)) return paste;
    // Another process may have just deleted the paste, which removes the row before the file.
    if (bin.find(paste.name)?.file !== paste.file) throw notFound();
    throw new HttpError(
      410,
      "This paste's file is missing from the server; restore it from a backup, or delete the paste",
    );
  }

  function contentHeaders(request: Request, paste: Paste) {
    const isDownload = "download" in request.query || paste.contentType === BINARY;
    return {
      ...(isRecording(paste.contentType) ? PLAYABLE : SANDBOXED),
      "Content-Type": paste.contentType,
      "Content-Disposition": disposition(isDownload ? "attachment" : "inline", paste),
    };
  }

  function sendButton(request: Request, response: Response, paste: Paste): void {
    guards.spend(request, "render");
    const html = cache.withLive((edition) => pasteOnce(edition, `/paste/${paste.name}`, newToken()));
    sendPastePage(request, response, html);
  }

  async function sendBytes(request: Request, response: Response, paste: Paste): Promise<void> {
    const read = (start: number, end: number) => createReadStream(bin.pathOf(paste), { start, end: end - 1 });
    const download = { tag: paste.sha256, modifiedAt: 0, isDateExact: true, size: paste.size, read };
    const headers = { ...contentHeaders(request, paste), ...(paste.once ? NO_STORE : {}) };
    await sendFile(request, response, download, headers).catch(deletedMeanwhile);
  }

  async function sendView(request: Request, response: Response, paste: Paste, path: string): Promise<void> {
    guards.spend(request, "search");
    const view = await viewOf(paste, bin.pathOf(paste)).catch(deletedMeanwhile);
    const facts = {
      name: paste.originalName ?? paste.name,
      size: formatSize(paste.size),
      expires: paste.expiresAt ? utcMinute(paste.expiresAt) : null,
    };
    const html = cache.withLive((edition) => pasteView(edition, { ...facts, url: edition.href(path) }, view));
    sendPastePage(request, response, html);
  }

  function claimedPasteOf(request: Request<{ name: string }>, ticket: string): Paste {
    const paste = bin.findClaimed(request.params.name.normalize(), ticket);
    if (!paste) throw notFound();
    return paste;
  }

  /** Handles a press of the button, which the same reader may repeat. */
  async function sendToReader(request: Request<{ name: string }>, response: Response, ticket: string): Promise<void> {
    if (bin.find(request.params.name.normalize())?.once) bin.claim(readablePasteOf(request), ticket);
    const paste = claimedPasteOf(request, ticket);
    // A browser cannot play the response to a POST, because its player fetches the address again.
    if (isRecording(paste.contentType) && wants(request) === "html")
      return sendView(request, response, paste, `/paste/${paste.name}/once/${ticket}`);
    await sendBytes(request, response, paste);
  }

  async function sendList(request: Request, response: Response): Promise<void> {
    await guards.authorise(request, "paste", presentedKey(request));
    const page = request.query.page === undefined ? 1 : Number(request.query.page);
    if (!Number.isInteger(page) || page < 1 || page > 1e9)
      throw new HttpError(400, "`page` must be a whole number from 1");
    const edition = site();
    const pastes = bin.list(PER_PAGE, (page - 1) * PER_PAGE);
    const total = bin.totals().count;
    const next = total > page * PER_PAGE ? `${edition.absolute("/paste")}?page=${page + 1}` : null;
    if (next) response.links({ next });
    if (wants(request) === "json")
      return sendJson(response, { pastes: pastes.map((paste) => describePaste(edition, paste)), total, next });
    const lines = pastes.map((paste) => {
      const ending = [paste.once && "once", paste.expiresAt && `until ${utcMinute(paste.expiresAt)}`]
        .filter(Boolean)
        .join(", ");
      return `${[pasteUrl(edition, paste), formatSize(paste.size), utcMinute(paste.createdAt), ending || "kept", paste.originalName ?? "-"].join("\t")}\n`;
    });
    sendText(response, lines.join(""));
  }

  router.get("/", async (request, response) => {
    if ("made" in request.query) return showForm(request, response, parts);
    if (presentedKey(request) !== undefined) return sendList(request, response);
    if (wants(request) !== "html") return sendText(response, usage(site().absolute("/paste")));
    showForm(request, response, parts);
  });
  router.post("/", upload);
  // `curl -T FILE URL/paste/` adds the file's name.
  router.put("/{:name}", upload);

  router.get("/:name", async (request, response) => {
    const paste = readablePasteOf(request);
    if (paste.once) return sendButton(request, response, paste);
    await sendBytes(request, response, paste);
  });

  router.get("/:name/view", async (request, response) => {
    const paste = readablePasteOf(request);
    if (paste.once) return sendButton(request, response, paste);
    await sendView(request, response, paste, `/paste/${paste.name}`);
  });

  router.get("/:name/once/:ticket", (request, response) =>
    sendBytes(request, response, claimedPasteOf(request, request.params.ticket)),
  );

  router.post("/:name", async (request, response) => {
    const { reader } = request.query;
    if (isToken(reader)) return sendToReader(request, response, ticketOf(reader));
    const paste = readablePasteOf(request);
    if (!paste.once) throw new HttpError(405, "This paste is read with GET", { Allow: "GET, HEAD, DELETE" });
    const handle = await bin.take(paste);
    if (!handle) throw notFound();
    response.writeHead(200, { ...contentHeaders(request, paste), ...NO_STORE, "Content-Length": paste.size });
    // The paste stays deleted even if the reader disconnects.
    await pipeline(handle.createReadStream(), response).catch(() => {});
  });

  router.delete("/:name", async (request, response) => {
    await guards.authorise(request, "paste", presentedKey(request));
    if (!bin.remove(request.params.name.normalize())) throw notFound();
    sendText(response, "Deleted\n");
  });

  router.all("/", () => {
    throw new HttpError(405, "Use GET, POST or PUT here", { Allow: "GET, HEAD, POST, PUT" });
  });
  router.use(() => {
    throw notFound();
  });
  return router;
}
