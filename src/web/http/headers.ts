export const PLAIN = "text/plain; charset=utf-8";

/** Nothing here limits what a page may load, so an author's embeds and scripts work. */
export const SECURITY = {
  "X-Content-Type-Options": "nosniff",
  "Referrer-Policy": "strict-origin-when-cross-origin",
  "Content-Security-Policy": "frame-ancestors 'self'; base-uri 'self'",
};

/** Browsers ask every time, so a push shows at once. A shared cache may lag a minute, and bridge an outage. */
export const REVALIDATE = "public, max-age=0, s-maxage=60, stale-if-error=86400";
export const IMMUTABLE = "public, max-age=31536000, immutable";

/** For addresses that are secrets. */
export const UNLISTED = {
  "X-Robots-Tag": "noindex, nofollow",
  "Referrer-Policy": "no-referrer",
  "Cache-Control": "private, no-cache",
};

export const NO_STORE = { "Cache-Control": "no-store" };
