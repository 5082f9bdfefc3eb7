import type { Settings } from "./schema.js";

export const showsReplies = ({ replies }: Settings): boolean => Boolean(replies?.comments || replies?.webmention);

export const keepsCounts = ({ stats }: Settings): boolean => Boolean(stats?.enabled);

export const hasAdmin = (settings: Settings): boolean => showsReplies(settings) || keepsCounts(settings);
