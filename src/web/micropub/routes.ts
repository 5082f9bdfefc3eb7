import type { Request, RequestHandler, Response, Router } from "express";
import { MAX_TEXT_BYTES, MAX_UPLOAD_BYTES } from "../../editor/limits.js";
import { readFieldName } from "../../editor/micropub/field-name.js";
import { invalid } from "../../editor/micropub/properties.js";
import { type Saved, SaveError, type SaveFailure } from "../../editor/model.js";
import type { Key } from "../../keys/keyring.js";
import { allows, type TokenScope } from "../../keys/tokens.js";
import { MICROPUB_PATH } from "../../pages/endpoints.js";
import { UserError } from "../../support/errors.js";
import { editorOf } from "../editor.js";
import type { FeatureParts } from "../feature-parts.js";
import { queryOf } from "../http/form.js";
import { ApiError, jsonApi, sendJson } from "../indieauth/api.js";
import { authenticate, requireScope } from "../indieauth/bearer.js";
import { createPosts } from "./posts.js";
import { createQueries } from "./queries.js";
import { readCommand, readWithUploads, type Upload } from "./read-request.js";

const MEDIA_PATH = `${MICROPUB_PATH}/media`;

/** Any one of its scopes allows an action. The media endpoint takes every token that can post (section 3.6.2). */
const NEEDS = {
  create: ["create", "draft"],
  update: ["update"],
  delete: ["delete"],
  undelete: ["undelete", "delete"],
  upload: ["media", "create", "draft", "update"],
  query: ["create", "draft", "update", "delete", "undelete", "media"],
} satisfies Record<string, [TokenScope, ...TokenScope[]]>;

const REFUSALS: Record<SaveFailure, [status: number, error: string]> = {
  invalid: [400, "invalid_request"],
  missing: [400, "invalid_request"],
  forbidden: [403, "forbidden"],
  conflict: [409, "conflict"],
  rollback: [409, "conflict"],
  unavailable: [503, "temporarily_unavailable"],
};

const ENDING_A_ROLLBACK = "To end the rollback, push to the blog, or save an entry in its editor and confirm.";

function permit(key: Key, action: keyof typeof NEEDS): void {
  const [scope, ...others] = NEEDS[action];
  requireScope(key, scope, ...others);
}

const withRefusals =
  (handle: (request: Request, response: Response) => Promise<void>): RequestHandler =>
  (request, response) =>
    handle(request, response).catch((thrown: unknown) => {
      if (!(thrown instanceof UserError)) throw thrown;
      const failure = thrown instanceof SaveError ? thrown.failure : "invalid";
      const [status, error] = REFUSALS[failure];
      const message = failure === "rollback" ? `${thrown.message} ${ENDING_A_ROLLBACK}` : thrown.message;
      throw new ApiError(status, message, { error });
    });

export function routes(parts: FeatureParts): Router {
  const { cache, guards } = parts;
  const editor = editorOf(parts);
  const posts = createPosts(parts);
  const queries = createQueries(parts, posts, MEDIA_PATH);
  const absolute = (path: string) => cache.withLive((live) => live.absolute(path));

  const uploadIn =
    (wanted: string, action: keyof typeof NEEDS): Upload =>
    async (key, { name, filename = "", chunks }) => {
      permit(key, action);
      if (readFieldName(name ?? "").name !== wanted)
        throw invalid(`Only pictures can be uploaded, in a part named ${wanted}.`);
      guards.spendAs(key, "draft");
      return editor.mediaUrl(await editor.uploads.add(chunks, filename));
    };

  /** The status is 201 if the post is not at the URL that the client knows. */
  function sendSaved(response: Response, { url: path, state, warnings }: Saved, known?: string): void {
    const url = absolute(path);
    const isNew = known === undefined || URL.parse(known, url)?.href !== url;
    sendJson(response, isNew ? 201 : 200, { url, state, warnings }, isNew ? { Location: url } : {});
  }

  async function act(request: Request, response: Response): Promise<void> {
    const { key, command } = await readCommand(guards, request, uploadIn("photo", "create"));
    permit(key, command.action);
    guards.spendAs(key, "save");
    if (command.action === "create") {
      if (!allows(key, "create")) command.properties.set("post-status", ["draft"]);
      return sendSaved(response, await posts.create(key.name, command.properties));
    }
    if (command.action === "update")
      return sendSaved(response, await posts.update(key.name, command.url, command.update), command.url);
    if (command.action === "undelete")
      return sendSaved(response, await posts.undelete(key.name, command.url), command.url);
    await posts.delete(key.name, command.url);
    sendJson(response, 204);
  }

  async function answerQuery(request: Request, response: Response): Promise<void> {
    const key = await authenticate(guards, request);
    permit(key, "query");
    guards.spendAs(key, "draft");
    const query = queryOf(request);
    const answer = queries.get(query.get("q") ?? "");
    if (!answer) throw invalid(`The parameter q must be one of: ${[...queries.keys()].join(", ")}.`);
    sendJson(response, 200, await answer(key, query));
  }

  async function receiveMedia(request: Request, response: Response): Promise<void> {
    const maxBytes = MAX_UPLOAD_BYTES + MAX_TEXT_BYTES;
    const { key, uploads } = await readWithUploads(guards, request, uploadIn("file", "upload"), maxBytes);
    permit(key, "upload");
    const [url] = uploads;
    if (!url) throw invalid("Send a picture as multipart/form-data, in a part named file that has a file name.");
    sendJson(response, 201, { url }, { Location: url });
  }

  return jsonApi(parts, {
    [MICROPUB_PATH]: { GET: withRefusals(answerQuery), POST: withRefusals(act) },
    [MEDIA_PATH]: { POST: withRefusals(receiveMedia) },
  });
}
