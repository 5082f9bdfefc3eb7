export const PLAIN = "text/plain; charset=utf-8";

/** Nothing here limits what a page may load, so an author's embeds and scripts work. */
export const SECURITY = {
  "X-Content-Type-Options": "nosniff",
  "Referrer-Policy": "strict-origin-when-cross-origin",
  "Content-Security-Policy": "frame-ancestors 'self'; base-uri 'self'",
};

/**
 * Browsers revalidate every time, so a push shows at once. A shared cache may lag by a minute. s-maxage forbids stale
 * responses (RFC 9111, section 5.2.2.10), so permission to serve them during an outage goes in the CDN's own field (RFC
 * 9213).
 */
export const REVALIDATE = {
  "Cache-Control": "public, max-age=0, s-maxage=60",
  "CDN-Cache-Control": "max-age=60, stale-if-error=86400",
};
export const IMMUTABLE = { "Cache-Control": "public, max-age=31536000, immutable" };

/** For addresses that are secrets. */
export const UNLISTED = {
  "X-Robots-Tag": "noindex, nofollow",
  "Referrer-Policy": "no-referrer",
  "Cache-Control": "private, no-cache",
};

export const NO_STORE = { "Cache-Control": "no-store" };
