import { withoutKeys } from "../../keys/format.js";

/** The rest of the path is hidden too, because a preview's paths name drafts. */
const PREVIEW = /(-[/\\][/\\.]{0,16}(?:preview|draft)[/\\]).+/is;
const PASTE = /([/\\]paste[/\\]).+/is;
/** The same pattern for messages, where /paste/ may also be a folder of this program. */
const SECRET_IN_TEXT = /(\/-\/(?:preview|draft)\/|\/paste\/(?![\w-]+\.[jt]s:\d))\S+/gi;

/** Decodes ASCII escapes repeatedly, because a URL inside a URL is escaped more than once. */
function unescaped(url: string): string {
  return url.replace(/%(?:25)*([2-7][0-9a-f])/gi, (written, code: string) =>
    code === "20" ? written : String.fromCharCode(Number.parseInt(code, 16)),
  );
}

/** Removes keys, paste names, and the addresses of previews and shared drafts, because each of them grants access. */
export function loggableUrl(url = ""): string {
  // Someone may put a key in a query by mistake, so the queries of addresses that take keys are left out.
  const short = url.replace(/^([^?#]*\/(?:paste|-)(?:\/[^?#]*)?)[?#].*/s, "$1");
  const plain = unescaped(unescaped(short));
  const hidden = withoutKeys(plain)
    .replace(/([?&]key=)[^&]*/gi, "$1[key]")
    .replace(PREVIEW, "$1[token]")
    .replace(PASTE, "$1[name]");
  return hidden === plain ? short : hidden;
}

/** A copy with only its message, stack, code and cause, any of which may quote an address. */
export function loggableError(error: unknown, depth = 3): unknown {
  const clean = (text: string) => withoutKeys(text).replace(SECRET_IN_TEXT, "$1[secret]");
  if (!(error instanceof Error)) return typeof error === "string" ? clean(error) : typeof error;
  const { name, message, stack = "", cause } = error;
  return Object.assign(new Error(clean(message)), {
    name,
    stack: clean(stack),
    ...("code" in error && { code: error.code }),
    ...(cause !== undefined && depth > 0 && { cause: loggableError(cause, depth - 1) }),
  });
}
