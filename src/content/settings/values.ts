import { z } from "zod";
import { isLanguage } from "../languages.js";
import { PERMALINK_TOKENS, unknownToken } from "../permalink.js";

// Settings are read so seldom that compiling a faster parser for them would only take longer.
z.config({ jitless: true });

// The kinds of value that settings have, each with the message for a wrong one.

const NAMING_TOKEN = /:(?:slug|title)/;

export const text = z.union([z.string(), z.number().transform(String)], "must be text in quotes");
export const flag = z.boolean("must be true or false");
export const count = z.int("must be a whole number").min(1, "must be 1 or more").max(10_000, "must be 10000 or less");
export const list = <T extends z.ZodType>(item: T) =>
  z.preprocess(
    (value) => (typeof value === "string" ? [value] : value),
    z.array(item, 'must be a list, like ["a", "b"]'),
  );
/** For an unknown key, the message lists the keys that the table takes, so that the reader can suggest one. */
export const table = <T extends z.ZodRawShape>(shape: T) =>
  z.strictObject(shape, {
    error: ({ code }) => (code === "unrecognized_keys" ? Object.keys(shape).join(" ") : "must be a [table] of keys"),
  });
export const filled = text.refine((value) => value.trim() !== "", "must not be empty");

export const permalink = text.superRefine((pattern, context) => {
  const unknown = unknownToken(pattern);
  const known = PERMALINK_TOKENS.map((token) => `:${token}`).join(" ");
  if (unknown) context.addIssue(`has the unknown token ${unknown}; use ${known}`);
  else if (!NAMING_TOKEN.test(pattern)) context.addIssue("needs :slug or :title, or posts would share a URL");
});

export const language = text
  .transform((tag) => tag.replaceAll("_", "-"))
  .refine(isLanguage, 'must be a language tag such as "en" or "pt-BR"');
