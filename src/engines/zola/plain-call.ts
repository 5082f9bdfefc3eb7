const TEXT = String.raw`"(?:[^"\\{]|\\[^{]|\{(?![{%]))*"|'(?:[^'\\{]|\\[^{]|\{(?![{%]))*'`;
const LITERAL = String.raw`(?:${TEXT}|true|false|-?\d+(?:\.\d+)?)`;
const LIST = String.raw`\[\s*(?:${LITERAL}\s*(?:,\s*|(?=\])))*\]`;
/** A component gets `page` or `config` only if its caller passes it on. */
const CONTEXT = String.raw`(?<name>page|section|config|lang)(?:=\{\k<name>\})?`;
const ATTRIBUTE = String.raw`\s+(?:\w+=(?:${TEXT}|\{\s*(?:${LITERAL}|${LIST})\s*\})|${CONTEXT})`;
const PLAIN_CALL = new RegExp(String.raw`^\{[{%]-?\s*</?[\w.]+(?:${ATTRIBUTE})*\s*/?>\s*-?[%}]\}$`);

/** Whether a tag only calls a component, or ends such a call, with arguments that are data. */
export const isPlainCall = (tag: string): boolean => PLAIN_CALL.test(tag);
