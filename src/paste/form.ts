import { PassThrough, Readable } from "node:stream";
import { HttpError } from "../support/errors.js";
import { formatSize, MB } from "../support/sizes.js";
import type { PasteBin, Upload } from "./bin.js";
import { decodeText, malformed, type Part, readParts, readUpTo } from "./multipart.js";
import { originalName } from "./names.js";

const LIMITS = { files: 32, fields: 16, fieldSize: MB };
/** Limits on the data that arrives before its key: per request, for all requests together, and in time. */
const BEFORE_KEY = { each: 16 * MB, total: 64 * MB, milliseconds: 120_000 };
const CONTENT_FIELDS = new Set(["upload", "file", "oneshot", "text"]);
const TYPED_FIELDS = new Set(["text", "expires", "once"]);

export interface Form<Key> {
  key: Key;
  fields: Map<string, string>;
  uploads: Upload[];
}

export interface FormRequest<Key> {
  body: Readable;
  contentType: string;
  /** Given for a browser. It receives the typed fields, apart from the key, so that a refusal can show them again. */
  typed: Map<string, string> | undefined;
  key: Key | null;
  /** Throws for a wrong or missing key. */
  authorise(presented: string | undefined): Promise<Key>;
}

const tooMany = () => new HttpError(413, `One request takes up to ${LIMITS.files} files and ${LIMITS.fields} fields`);
const tooLong = () =>
  new HttpError(413, `A text field takes up to ${formatSize(LIMITS.fieldSize)}; send it as a file, with @`);

/** Browsers send a textarea's line ends as CRLF. */
const withBareLineEnds = (bytes: Buffer) => Buffer.from(bytes.toString("latin1").replaceAll("\r\n", "\n"), "latin1");

/** Reads multipart forms, streaming their files to disk. After a failure, it removes those files. */
export function createFormReader(bin: PasteBin) {
  let totalBeforeKey = 0;

  return async function readForm<Key>(request: FormRequest<Key>): Promise<Form<Key>> {
    const { body, contentType, typed, authorise } = request;
    const fields = new Map<string, string>();
    const uploads: Upload[] = [];
    const seen = { files: 0, fields: 0 };
    let { key } = request;
    let bytesBeforeKey = 0;
    let wrongKey: unknown;

    async function admit(added: number): Promise<void> {
      if (key !== null) return;
      bytesBeforeKey += added;
      totalBeforeKey += added;
      if (bytesBeforeKey <= BEFORE_KEY.each && totalBeforeKey <= BEFORE_KEY.total) return;
      throw new HttpError(
        413,
        `Over ${formatSize(BEFORE_KEY.each)} came before the key; put -F key=KEY first, or use an Authorization header`,
      );
    }

    async function readFile({ name, filename, transferEncoding, chunks }: Part): Promise<void> {
      if (/^(?:base64|quoted-printable)/i.test(transferEncoding))
        throw new HttpError(
          400,
          "A part has a Content-Transfer-Encoding; send its bytes as they are, as in -F upload=@FILE",
        );
      const received = await bin.receive(chunks, admit);
      uploads.push({ ...received, originalName: originalName(filename), once: name === "oneshot" });
    }

    /** A browser's wrong key is refused only at the end, once the typed fields have arrived. */
    async function readKey(presented: string): Promise<void> {
      try {
        key ??= await authorise(presented);
      } catch (error) {
        if (!typed) throw error;
        wrongKey = error;
      }
    }

    async function readField(part: Part): Promise<void> {
      const { name, charset } = part;
      const bytes = await readUpTo(part.chunks, LIMITS.fieldSize, tooLong);
      if (name === undefined) return;
      if (TYPED_FIELDS.has(name)) typed?.set(name, decodeText(bytes, charset));
      if (wrongKey) return;
      if (CONTENT_FIELDS.has(name) && bytes.length > 0) {
        const content = typed && name === "text" ? withBareLineEnds(bytes) : bytes;
        await readFile({ ...part, chunks: Readable.from([content]) });
      } else if (name === "key") await readKey(decodeText(bytes, charset));
      else fields.set(name, decodeText(bytes, charset).slice(0, 1000));
    }

    // Destroying this stream stops the parser but leaves the request open, so that the client can get the error.
    const input = new PassThrough().on("error", () => {});
    const onClose = () => body.readableEnded || input.destroy(malformed());
    body.on("close", onClose).pipe(input);
    if (body.destroyed) onClose();
    const keyTimeout = setTimeout(
      () => key ?? input.destroy(new HttpError(408, "The key did not arrive in time; put -F key=KEY first")),
      BEFORE_KEY.milliseconds,
    );
    try {
      for await (const part of readParts(input, contentType)) {
        const kind = part.isFile && part.name !== undefined ? "files" : "fields";
        seen[kind] += 1;
        if (seen[kind] > LIMITS[kind]) throw tooMany();
        if (kind === "fields") await readField(part);
        else if (wrongKey) for await (const skipped of part.chunks) await admit(skipped.length);
        else await readFile(part);
      }
      if (wrongKey) throw wrongKey;
      key ??= await authorise(undefined);
      // A browser sends an unnamed, empty part for an unused file input.
      const isBlank = (upload: Upload) => upload.size === 0 && upload.originalName === null && uploads.length > 1;
      for (const upload of uploads.filter(isBlank)) bin.discard(upload);
      return { key, fields, uploads: uploads.filter((upload) => !isBlank(upload)) };
    } catch (error) {
      body.unpipe(input);
      for (const upload of uploads) bin.discard(upload);
      throw wrongKey ?? error;
    } finally {
      clearTimeout(keyTimeout);
      totalBeforeKey -= bytesBeforeKey;
    }
  };
}
