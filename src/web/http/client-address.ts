import type { IncomingMessage } from "node:http";
import { isIP } from "node:net";

/**
 * `proxies` is the number of proxies in front of the server. Each adds one address; a client can forge any earlier
 * ones.
 */
export function clientAddress({ socket, headers }: IncomingMessage, proxies: number): string {
  const hops = proxies > 0 ? String(headers["x-forwarded-for"] ?? "").split(",") : [];
  const forwarded = (hops.at(-proxies) ?? hops[0])?.trim() ?? "";
  return (isIP(forwarded) ? forwarded : (socket.remoteAddress ?? "-")).replace(/^::ffff:(?=\d+\.)/i, "");
}

/** An IPv6 client controls a whole /64, so limits apply to that network. */
export function networkOf(address: string): string {
  if (!address.includes(":")) return address;
  const [head = [], tail = []] = address.split("::").map((part) => part.split(":").filter(Boolean));
  const groups = [...head, ...Array<string>(Math.max(0, 8 - head.length - tail.length)).fill("0"), ...tail];
  return groups
    .slice(0, 4)
    .map((group) => Number.parseInt(group, 16).toString(16))
    .join(":");
}
