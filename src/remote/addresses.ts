import ipaddr from "ipaddr.js";

const GLOBAL_IPV6 = ipaddr.parseCIDR("2000::/3");

export function isPublicAddress(text: string): boolean {
  if (!ipaddr.isValid(text)) return false;
  const address = ipaddr.process(text);
  // On a machine with IPv6 alone, DNS64 gives every IPv4 host such an address.
  if (address.range() === "rfc6052")
    return text.toLowerCase().startsWith("64:ff9b::") && isPublicAddress(address.toByteArray().slice(12).join("."));
  return address.range() === "unicast" && (address.kind() === "ipv4" || address.match(GLOBAL_IPV6));
}
