import { text } from "node:stream/consumers";
import { z } from "zod";
import { REPLY_KINDS } from "../db/replies.js";
import type { ImportedReply } from "../replies/import.js";
import { messageOf, UserError } from "../support/errors.js";
import { disqusReplies } from "./disqus.js";
import { isGhost } from "./ghost/rows.js";
import { openExport } from "./open-export.js";
import { wordPressReplies } from "./wordpress/comments.js";
import { isWordPress, wordPressRecords } from "./wordpress/records.js";
import { xmlRecords } from "./xml-records.js";

const ownExport = z.array(
  z.object({
    ...{ id: z.number(), parent: z.number().nullable(), source: z.string(), entry: z.string(), entry_id: z.string() },
    ...{
      state: z.enum(["pending", "approved", "deleted"]),
      kind: z.enum(REPLY_KINDS),
      date: z.iso.datetime(),
      owner: z.boolean(),
    },
    ...{ author: z.string(), site: z.string().nullable(), url: z.string().nullable() },
    ...{ text: z.string(), html: z.string() },
  }),
);

function ownReplies(json: string, name: string): ImportedReply[] {
  try {
    const replies = ownExport.parse(JSON.parse(json));
    const sources = new Map(replies.map(({ id, source }) => [id, source]));
    return replies.map(({ entry_id, entry, parent, date, owner, state, ...rest }) => ({
      state: state === "deleted" ? "dropped" : state,
      ...{ ...rest, entries: [entry_id, entry], parent: sources.get(parent ?? 0) },
      ...{ createdAt: Date.parse(date), isOwner: owner },
    }));
  } catch (error) {
    const cause = error instanceof z.ZodError ? `see ${error.issues[0]?.path.join(".")}` : messageOf(error);
    throw new UserError(`${name} is not what \`inkhook replies export\` writes (${cause}); export it again`);
  }
}

export async function* readReplies(input: AsyncIterable<Buffer>, name: string): AsyncGenerator<ImportedReply> {
  const { opening, chunks } = await openExport(input, name);
  const onCut = () => {
    throw new UserError(`${name} is cut short. The complete part was imported; export it again for the rest`);
  };
  if (/<disqus[\s>]/.test(opening)) yield* disqusReplies(xmlRecords(chunks, "disqus", onCut));
  else if (isWordPress(opening)) yield* wordPressReplies(wordPressRecords(chunks, onCut));
  else if (/^\s*\[/.test(opening)) yield* ownReplies((await text(chunks)).trim(), name);
  else if (isGhost(opening)) throw new UserError(`${name} is a Ghost export, which contains no comments`);
  else
    throw new UserError(
      `${name} is not an export of replies. In WordPress, use Tools > Export; in Disqus, Admin > Moderation > Export; in Inkhook, \`inkhook replies export\``,
    );
}
