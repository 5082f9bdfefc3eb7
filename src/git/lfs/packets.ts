import { UserError } from "../../support/errors.js";

/** See "pkt-line Format" in gitprotocol-common(5). */
export const FLUSH = "0000";
export const DELIMITER = "0001";
export const MAX_DATA_BYTES = 65_515;
const HEAD_BYTES = 4;

export type Packet = Buffer | typeof FLUSH | typeof DELIMITER;

export const packetOf = (data: Buffer): Buffer =>
  Buffer.concat([Buffer.from((data.length + HEAD_BYTES).toString(16).padStart(HEAD_BYTES, "0")), data]);

export async function* readPackets(input: AsyncIterable<Buffer>): AsyncGenerator<Packet, undefined> {
  let held: Buffer = Buffer.alloc(0);
  for await (const chunk of input) {
    held = Buffer.concat([held, chunk]);
    while (held.length >= HEAD_BYTES) {
      const head = held.toString("latin1", 0, HEAD_BYTES);
      const isMark = head === FLUSH || head === DELIMITER;
      const length = isMark ? HEAD_BYTES : Number(`0x${head}`);
      if (!(length >= HEAD_BYTES)) throw new UserError("this command speaks only to git-lfs");
      if (held.length < length) break;
      yield isMark ? head : held.subarray(HEAD_BYTES, length);
      held = held.subarray(length);
    }
  }
}
