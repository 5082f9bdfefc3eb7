import type { IncomingHttpHeaders } from "node:http";
import { Readable, type Writable } from "node:stream";
import { HttpError } from "../support/errors.js";
import { formatSize, MB } from "../support/sizes.js";
import type { PasteBin, Upload } from "./bin.js";
import { createMultipartParser, type FieldPart, type FilePart, textOf } from "./multipart.js";
import { originalName } from "./names.js";

const LIMITS = { files: 32, fields: 16, parts: 64, fieldSize: MB };
/** What strangers can make the server hold by sending a file before its key: each, all together, and for how long. */
const UNPROVEN = { each: 16 * MB, total: 64 * MB, milliseconds: 120_000 };
const CONTENT_FIELDS = new Set(["upload", "file", "oneshot", "text"]);
const TRANSFER_ENCODED = /^\s*(?:base64|quoted-printable)/;

export interface Form<Key> {
  key: Key;
  fields: Map<string, string>;
  uploads: Upload[];
}

export interface FormRequest<Key> {
  body: Readable;
  headers: IncomingHttpHeaders;
  /** Whether a browser sent it. */
  isFromPage: boolean;
  /** The key that came in a header, if one did. */
  key: Key | null;
  /** Throws for a wrong or missing key. */
  authorise(presented: string | undefined): Promise<Key>;
}

const malformed = () => new HttpError(400, "The multipart body is malformed or cut short; send it again");
const tooMany = () => new HttpError(413, `One request takes up to ${LIMITS.files} files and ${LIMITS.fields} fields`);
const tooLong = () =>
  new HttpError(413, `A text field takes up to ${formatSize(LIMITS.fieldSize)}; send it as a file, with @`);
const encoded = () =>
  new HttpError(400, "A part has a Content-Transfer-Encoding; send its bytes as they are, as in -F upload=@FILE");

/** Browsers send a textarea's line ends as CRLF. */
const withBareLineEnds = (bytes: Buffer) => Buffer.from(bytes.toString("latin1").replaceAll("\r\n", "\n"), "latin1");

/** Reads multipart forms, streaming their files to disk. After a failure, nothing of the form is left there. */
export function createFormReader(bin: PasteBin) {
  let unprovenTotal = 0;

  return async function readForm<Key>(request: FormRequest<Key>): Promise<Form<Key>> {
    const { body, headers, isFromPage, key, authorise } = request;
    const fields = new Map<string, string>();
    const receiving: Promise<Upload>[] = [];
    const streams: Readable[] = [];
    let proof: Promise<Key> | null = key === null ? null : Promise.resolve(key);
    let unproven = 0;
    let fail: (error: unknown) => void = () => {};

    async function admit(added: number): Promise<void> {
      if (proof) return void (await proof);
      unproven += added;
      unprovenTotal += added;
      if (unproven <= UNPROVEN.each && unprovenTotal <= UNPROVEN.total) return;
      throw new HttpError(
        413,
        `Over ${formatSize(UNPROVEN.each)} came before the key; put -F key=KEY first, or use an Authorization header`,
      );
    }

    function onFile({ name, encoding, filename, chunks }: FilePart): void {
      streams.push(chunks.on("error", () => {}));
      if (TRANSFER_ENCODED.test(encoding)) return void fail(encoded());
      const upload = bin
        .receive(chunks, admit)
        .then((received) => ({ ...received, originalName: originalName(filename), once: name === "oneshot" }));
      upload.catch((error) => fail(error));
      receiving.push(upload);
    }

    function onField(part: FieldPart): void {
      const { name, encoding, bytes } = part;
      if (bytes.length > LIMITS.fieldSize) fail(tooLong());
      else if (CONTENT_FIELDS.has(name) && bytes.length > 0) {
        const content = isFromPage && name === "text" ? withBareLineEnds(bytes) : bytes;
        onFile({ name, encoding, filename: undefined, chunks: Readable.from([content]) });
      } else if (name !== "key") fields.set(name, textOf(part).slice(0, 1000));
      else {
        proof ??= authorise(textOf(part));
        proof.catch(fail);
      }
    }

    let parser: Writable;
    try {
      parser = createMultipartParser(headers, LIMITS, { file: onFile, field: onField });
    } catch {
      throw malformed();
    }
    const slowStranger = setTimeout(
      () => proof || fail(new HttpError(408, "The key did not arrive in time; put -F key=KEY first")),
      UNPROVEN.milliseconds,
    );
    try {
      await new Promise<void>((resolve, reject) => {
        fail = reject;
        for (const limit of ["filesLimit", "fieldsLimit", "partsLimit"] as const)
          parser.on(limit, () => fail(tooMany()));
        parser.on("error", () => fail(malformed())).on("close", resolve);
        body.on("close", () => body.readableEnded || fail(malformed()));
        if (body.destroyed) fail(malformed());
        body.pipe(parser);
      });
      const provenKey = await (proof ?? authorise(undefined));
      const uploads = await Promise.all(receiving);
      // A browser sends an unnamed, empty part for a file input that was left alone.
      const isBlank = (upload: Upload) => upload.size === 0 && upload.originalName === null && uploads.length > 1;
      for (const upload of uploads.filter(isBlank)) bin.discard(upload);
      return { key: provenKey, fields, uploads: uploads.filter((upload) => !isBlank(upload)) };
    } catch (error) {
      body.unpipe(parser);
      for (const stream of [parser, ...streams]) stream.destroy(malformed());
      for (const result of await Promise.allSettled(receiving))
        if (result.status === "fulfilled") bin.discard(result.value);
      throw error;
    } finally {
      clearTimeout(slowStranger);
      unprovenTotal -= unproven;
    }
  };
}
