#!/usr/bin/env node
// Any Node that knows modules can read this file, so that an old one gets a clear line and not a SyntaxError.
if (process.features.require_module) import("./run.js");
else {
  console.error(
    `inkhook: Node ${process.version} is too old; install 20.19+, 22.12+ or 24, or use the Debian package, which has its own`,
  );
  process.exitCode = 1;
}
