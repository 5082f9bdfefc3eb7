#!/bin/sh
# Installs what is missing and builds, so that `npm start` and `npm test` work in a fresh clone.
set -eu
cd "$(dirname "$0")/.."
installed=node_modules/.package-lock.json
if [ ! -x node_modules/.bin/tsc ] || [ ! -f $installed ] || [ package-lock.json -nt $installed ]; then
  echo "Installing dependencies. Compiling SQLite can take a few minutes." >&2
  # `npm ci` ends with the `prepare` script, which builds.
  JOBS="${JOBS:-max}" npm ci --include=dev --no-audit --no-fund >&2
else
  npm run --silent build >&2
fi
