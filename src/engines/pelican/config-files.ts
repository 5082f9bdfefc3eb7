/** The second imports the first, and holds what a build for the public changes. */
export const CONFIG_FILES = ["pelicanconf.py", "publishconf.py"];
