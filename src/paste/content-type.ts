import { lookup } from "mime-types";
import { charsetOf, SAMPLE_BYTES } from "./charset.js";

export const BINARY = "application/octet-stream";

export const isRecording = (type: string): boolean => /^(?:audio|video)\//.test(type);

const RASTER = /^image\/(?:png|apng|jpeg|gif|webp|avif|bmp)$/;
const SCRIPTABLE = /html|xml|javascript|ecmascript/;
const SIGNATURES: [RegExp, string][] = [
  [/^\x89PNG\r\n/, "image/png"],
  [/^\xff\xd8\xff/, "image/jpeg"],
  [/^GIF8[79]a/, "image/gif"],
  [/^RIFF.{4}WEBP/s, "image/webp"],
];

/** Detects a stream's type from its bytes. The client's Content-Type is never used. */
export function createSniffer() {
  const utf8 = new TextDecoder("utf-8", { fatal: true });
  let head = "";
  let isUtf8 = true;
  /** The bytes from the first chunk that is not UTF-8. */
  let sample = Buffer.alloc(0);
  const check = (chunk?: Buffer) => {
    try {
      if (isUtf8) utf8.decode(chunk, { stream: chunk !== undefined });
    } catch {
      isUtf8 = false;
    }
  };

  return {
    see(chunk: Buffer): void {
      if (head.length < 4096) head += chunk.toString("latin1", 0, 4096 - head.length);
      check(chunk);
      if (!isUtf8 && sample.length < SAMPLE_BYTES) sample = Buffer.concat([sample, chunk]);
    },

    /** Returns only types that cannot run scripts. */
    typeFor(name: string): string {
      check();
      const named = lookup(name) || "";
      const isMedia = RASTER.test(named) || (isRecording(named) && !/xml|mpegurl/.test(named));
      // Backspace, tabs, line ends and a terminal's escapes all occur in logs.
      const controls = [...Buffer.from(head, "latin1")].filter((byte) => byte < 7 || (byte > 13 && byte < 27)).length;
      const isText = !head.includes("\0") && controls <= head.length / 50;
      const signed = SIGNATURES.find(([signature]) => signature.test(head))?.[1];
      if (signed && !SCRIPTABLE.test(named)) return signed;
      // `.ts` and `.mts` are TypeScript more often than they are video.
      if (isMedia && !(isText && isUtf8 && /\.m?ts$/i.test(name))) return named;
      if (/^(?:\xff\xfe|\xfe\xff)/.test(head)) return "text/plain; charset=utf-16";
      if (isText || SCRIPTABLE.test(named.replace("openxml", "")))
        return `text/plain; charset=${isUtf8 ? "utf-8" : charsetOf(sample)}`;
      return BINARY;
    },
  };
}

export type Sniffer = ReturnType<typeof createSniffer>;
