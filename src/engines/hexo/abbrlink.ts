import { crc32 } from "node:zlib";
import type { Table } from "../../content/front-matter/field.js";
import { at } from "../data.js";

/** CRC-16/ARC, which Node lacks. */
function crc16(text: string): number {
  let crc = 0;
  for (const byte of Buffer.from(text)) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit += 1) crc = crc & 1 ? (crc >> 1) ^ 0xa001 : crc >> 1;
  }
  return crc;
}

/** The key that hexo-abbrlink gives a post. It writes it to the file, but a build service does not commit that. */
export function abbrlinkOf(title: string, config: Table): string {
  const checksum = at(config, "abbrlink", "alg") === "crc32" ? crc32(title) : crc16(title);
  return checksum.toString(at(config, "abbrlink", "rep") === "hex" ? 16 : 10);
}
