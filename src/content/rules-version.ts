/**
 * Each site records the version of the reading rules that first published it, and does not detect the engines and
 * formats of later versions. Raise this for a release that adds one, and give its descriptor the new number as `since`.
 */
export const RULES_VERSION = 3;

/** Inkhook 0.1 had no engines. */
export const RULES_OF_0_1 = 1;

const RULES_OF_0_3 = 3;

/**
 * Version 0.3 gave a meaning to files that were private or had another role: data/, views/layouts/, views/routes/, the
 * introductions of terms, and translated shows. An older site is read as before until its settings ask for these rules.
 */
export const hasRulesOf03 = ({ rulesVersion, settings }: { rulesVersion: number; settings: { rules?: string } }) =>
  rulesVersion >= RULES_OF_0_3 || settings.rules !== undefined;

export const SWITCH_TO_0_3 = 'set rules = "0.3" in inkhook.toml';
