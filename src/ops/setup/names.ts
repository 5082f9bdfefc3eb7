/** What a site's name determines on the machine. The package's scripts use the same paths. */

/** The site that was set up without --name. */
export const DEFAULT_NAME = "default";
export const NAMED_SITES = "/etc/inkhook/sites";

/** A user name has at most 32 characters, and a site's service must not be named like another site's backup. */
export const isSiteName = (text: string): boolean =>
  /^[a-z][a-z0-9-]{0,23}$/.test(text) && !/(?:^|-)(?:backup|restic|)$/.test(text);

export function unitsOf(name: string) {
  const id = name === DEFAULT_NAME ? "inkhook" : `inkhook-${name}`;
  return { id, service: `${id}.service` as const, backup: `${id}-backup`, restic: `${id}-restic` };
}

export type Units = ReturnType<typeof unitsOf>;

/** The folder of a site's record and environment files. */
export const folderOf = (name: string): string => (name === DEFAULT_NAME ? "/etc/inkhook" : `${NAMED_SITES}/${name}`);

export const homeOf = (name: string): string => `/var/lib/${unitsOf(name).id}`;
