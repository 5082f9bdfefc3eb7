import type { MailOptions } from "../remote/mail.js";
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
  maxCache?: number;
  accessLog?: string;
  allowPrivateFetch?: boolean;
  /** Unset for a server that sends nothing: a replica, or a preview. */
  outbox?: { delay: number; mail: MailOptions };
  isLocalPreview: boolean;
}

/** A worker asks the primary for this, because only the primary has the outbox's options. */
export const sendingOf = ({ outbox }: ServeOptions) => ({ isReplica: !outbox, sendsMail: Boolean(outbox?.mail.url) });

export type Sending = ReturnType<typeof sendingOf>;
