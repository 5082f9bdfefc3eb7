#!/bin/sh
# npm runs this after it installs the dependencies, and before it packs. It builds.
set -eu
cd "$(dirname "$0")/.."
install() { npm "$@" --global=false --ignore-scripts --no-audit --no-fund --loglevel=error >&2; }

# For `npm install -g GIT_URL`, npm clones this and runs `npm install` here, but with its --global still set. That
# installs no compiler, and puts a link to the clone in place of the folder that the outer install is filling.
folder=${npm_config_global_prefix:-}/lib/node_modules/inkhook
if [ -n "${_PACOTE_NO_PREPARE_:-}" ] && [ -L "$folder" ] && [ "$(cd "$folder" && pwd -P)" = "$(pwd -P)" ]; then
  rm "$folder"
  work=$(mktemp -d)
  trap 'rm -rf "$work"' EXIT
  cp package.json "$work"
  install install --prefix "$work" --omit=dev
  mkdir -p "$folder"
  # The outer install may still be unpacking the same files, and make a folder just as cp does.
  copy() { cp -RPf "$work/node_modules" "$folder"; }
  copy 2>/dev/null || copy 2>/dev/null || copy 2>/dev/null || copy
fi

[ -x node_modules/.bin/rolldown ] || install ci --prefix "$PWD" --include=dev
sh scripts/build.sh
