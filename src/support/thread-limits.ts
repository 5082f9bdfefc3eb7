/** V8 lets a heap grow in proportion to its limit, so a modest one keeps the peak low. It is far above any real need. */
export const THREAD_LIMITS = { maxYoungGenerationSizeMb: 24, maxOldGenerationSizeMb: 1024 };
