import { once } from "../../support/lazy.js";

export const loadSharp = once(async () => {
  const { default: sharp } = await import("sharp");
  sharp.cache(false);
  sharp.concurrency(1);
  return sharp;
});
