import type { SitePaths } from "../support/paths.js";

export interface ServeOptions {
  site: SitePaths;
  host: string;
  port: number;
  url?: string;
  tree?: string;
  pidFile?: string;
  workers: number;
  readyFd?: number;
  trustProxy: number;
  rateLimit: boolean;
  maxPaste: number;
  pasteQuota?: number;
  accessLog?: string;
  allowPrivateFetch?: boolean;
  isLocalPreview: boolean;
}
