#!/bin/sh
# Installs what is missing and builds, so that `npm start` and `npm test` work in a fresh clone.
set -eu
cd "$(dirname "$0")/.."

# As src/cli/main.ts does, which is not built yet.
if ! node -e 'process.exit(process.features.require_module ? 0 : 1)'; then
  echo "inkhook: Node $(node --version) is too old; install 20.19+, 22.12+ or 24, or use the Debian package, which has its own" >&2
  exit 1
fi

# Says that it is alive for as long as this script runs.
keep_talking() {
  seconds=0
  while sleep 1 && kill -0 $$ 2>/dev/null; do
    seconds=$((seconds + 1))
    [ $((seconds % 10)) -ne 0 ] || echo "Still installing, after $seconds s." >&2
  done
}

installed=node_modules/.package-lock.json
if [ ! -x node_modules/.bin/tsc ] || [ ! -f $installed ] || [ package-lock.json -nt $installed ]; then
  echo "Installing dependencies. Compiling SQLite can take a few minutes." >&2
  keep_talking >&2 &
  # `npm ci` ends with the `prepare` script, which builds.
  JOBS="${JOBS:-max}" npm ci --include=dev --no-audit --no-fund --no-progress >&2
else
  npm run --silent build >&2
fi
