#!/bin/sh
# `npm start`: set up, make ./site (or $INKHOOK_SITE) the first time, and serve it.
set -eu
cd "$(dirname "$0")/.."
sh scripts/setup.sh
site=${INKHOOK_SITE:-site}
# The starter blog must not replace a restore that was interrupted.
[ -d "$site/repo.git" ] || [ -e "$site/.unfinished/lock" ] || node dist/cli/main.js init >/dev/null
# Makes Node trust the machine's certificates.
export NODE_USE_SYSTEM_CA="${NODE_USE_SYSTEM_CA:-1}"
exec node dist/cli/main.js serve "$@"
