/**
 * Starts the indexer's bundle with the bytecode that earlier runs left in the file named by its argument. Compiling would
 * otherwise slow every push after a rest. It imports none of our modules, so that those stay in the bundle.
 */
import { hash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { createRequire, Module } from "node:module";
import { dirname } from "node:path";
import { cachedDataVersionTag } from "node:v8";
import { Script } from "node:vm";

const CHECKSUM_BYTES = 20;

// A terminal sends these to the whole process group, and the primary acts on them.
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => {});

const require = createRequire(import.meta.url);
const bundle = require.resolve("./bundle.js");

function runWithCache(cacheFile: string): void {
  const source = readFileSync(bundle);
  // V8 compares only the length of the source, and trusts the bytecode.
  const checksumOf = (bytecode: Buffer) => hash("sha1", Buffer.concat([source, bytecode]), "buffer");

  function readBytecode(): Buffer | undefined {
    try {
      const stored = readFileSync(cacheFile);
      const bytecode = stored.subarray(CHECKSUM_BYTES);
      return checksumOf(bytecode).equals(stored.subarray(0, CHECKSUM_BYTES)) ? bytecode : undefined;
    } catch {
      return undefined;
    }
  }

  const cachedData = readBytecode();
  const script = new Script(Module.wrap(source.toString()), { filename: bundle, cachedData });
  const loadedBytes = cachedData && !script.cachedDataRejected ? cachedData.length : 0;
  const flags = cachedDataVersionTag();

  // By the end, the functions that this run has used are compiled too. V8 accepts them only under the same flags.
  process.on("exit", (status) => {
    const bytecode = status === 0 && cachedDataVersionTag() === flags && script.createCachedData();
    if (!bytecode || bytecode.length <= loadedBytes) return;
    try {
      writeFileSync(cacheFile, Buffer.concat([checksumOf(bytecode), bytecode]));
    } catch {
      // The next run compiles the code itself, and the checksum exposes a partial file.
    }
  });

  // The parts that are loaded later require the bundle.
  const loaded = new Module(bundle);
  require.cache[bundle] = loaded;
  script.runInThisContext()(loaded.exports, require, loaded, bundle, dirname(bundle));
  loaded.loaded = true;
}

// Node reads the source maps only of the modules that it loads itself.
if (process.argv[2] && !process.sourceMapsEnabled) runWithCache(process.argv[2]);
else require(bundle);
