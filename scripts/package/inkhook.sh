#!/bin/sh
# Runs Inkhook with the Node beside it, wherever the two are unpacked.
self=$(readlink -f "$0")
home=${self%/bin/*}/lib/inkhook
export NODE_USE_SYSTEM_CA="${NODE_USE_SYSTEM_CA:-1}"
exec "$home/node/bin/node" "$home/@SCRIPT@" "$@"
