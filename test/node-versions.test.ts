import { readFileSync } from "node:fs";
import semver from "semver";
import { expect, test } from "vitest";
import { packaged } from "../src/support/paths.js";

const readJson = (name) => JSON.parse(readFileSync(packaged(name), "utf8"));
const { engines } = readJson("package.json");
const { packages } = readJson("package-lock.json");
const admits = (version) => semver.satisfies(version, engines.node);

test("only a Node that can require an ES module is admitted", () => {
  const versions = ["20.18.3", "20.19.0", "21.7.3", "22.11.0", "22.12.0", "24.0.0"];
  expect(versions.filter(admits)).toEqual(["20.19.0", "22.12.0", "24.0.0"]);
  expect(packages[""].engines).toEqual(engines);
});

test("every dependency runs on each Node that is admitted", () => {
  const versions = Array.from({ length: 900 }, (_, at) => `${18 + Math.floor(at / 30)}.${at % 30}.0`).filter(admits);
  const refusing = Object.keys(packages).filter((name) => {
    const { dev, optional, engines: own } = packages[name];
    return !dev && !optional && versions.some((version) => !semver.satisfies(version, own?.node ?? "*"));
  });
  expect(refusing).toEqual([]);
});
