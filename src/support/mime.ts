import { lazyPackage } from "./lazy.js";

/** Loading its table takes 10 ms, and most pushes do not need it. */
export const mime = lazyPackage<typeof import("mime-types")>("mime-types");
