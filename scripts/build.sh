#!/bin/sh
# `npm run build`: bundles src/ into dist/. It does not check types; `npm run lint` does.
set -eu
cd "$(dirname "$0")/.."
# Version 0.2 built a file for each module.
[ ! -d dist/support ] || rm -r dist
node_modules/.bin/rolldown --config scripts/bundle.ts >/dev/null
node_modules/.bin/tsc -p src/browser
