import { UserError } from "../support/errors.js";
import type { SitePaths } from "../support/paths.js";

export class NoSiteError extends UserError {
  constructor({ root }: SitePaths) {
    super(`there is no site at ${root}; make one with \`inkhook init\`, or name it with --site`);
  }
}
