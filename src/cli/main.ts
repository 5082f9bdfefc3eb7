#!/usr/bin/env node
// This file uses only old syntax, so that an old Node prints a clear message instead of a SyntaxError.
if (process.features.require_module) import("./run.js");
else {
  console.error(
    `inkhook: Node ${process.version} is too old; install 20.19+, 22.12+ or 24, or use the Debian package, which has its own`,
  );
  process.exitCode = 1;
}
