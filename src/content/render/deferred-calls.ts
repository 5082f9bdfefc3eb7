import { SLOT_END, SLOT_START } from "../marker-characters.js";
import { marker } from "./markers.js";

/** A shortcode that asks for entries is run when its page is served, so stored HTML holds the call around its body. */
export interface DeferredCall {
  template: string;
  /** Its arguments. */
  values: object;
}

// The markers are inside comments, so that they are not taken for the entry's text.
export const callStart = (call: DeferredCall): string =>
  `<!--${marker("call", Buffer.from(JSON.stringify(call)).toString("hex"))}-->`;
export const CALL_END = `<!--${marker("call")}-->`;

const CALL_EDGE = new RegExp(`<!--${SLOT_START}call (\\w*)${SLOT_END}-->`);

export const hasCalls = (html: string): boolean => html.includes(`${SLOT_START}call `);

/** Replaces each call by its output, inner calls first. A call that an excerpt cuts in two leaves only its body. */
export function replaceDeferredCalls(html: string, run: (call: DeferredCall, body: string) => string): string {
  const open: { call: string; before: string }[] = [];
  let output = "";
  for (const [at, part] of html.split(CALL_EDGE).entries()) {
    const ended = at % 2 === 1 && part === "" ? open.pop() : undefined;
    if (at % 2 === 0) output += part;
    else if (ended) output = ended.before + run(JSON.parse(Buffer.from(ended.call, "hex").toString()), output);
    else if (part !== "") {
      open.push({ call: part, before: output });
      output = "";
    }
  }
  return open.map(({ before }) => before).join("") + output;
}
