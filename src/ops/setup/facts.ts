import { join } from "node:path";
import type { ServiceFacts } from "../service.js";
import type { Setup } from "./record.js";

export const factsOf = (setup: Setup): ServiceFacts => ({
  ...setup,
  passUrl: true,
  accessLog: join(setup.site, "access.log"),
});
