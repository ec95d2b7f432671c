// Installs the packed package in a project of its own, as the guide says, before the tests run.

import { execFileSync } from "node:child_process";
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { PROJECT, ROOT, WEB, examples } from "./files.js";

const npm = (...words) => execFileSync("npm", words, { cwd: PROJECT, encoding: "utf8" }).trim();

rmSync(PROJECT, { recursive: true, force: true });
mkdirSync(PROJECT, { recursive: true });
const manifest = JSON.parse(examples(join(ROOT, "docs/javascript.md"), "json")[0]);
manifest.dependencies.delone = `file:${npm("pack", "--silent", join(WEB, "pkg"))}`;
writeFileSync(join(PROJECT, "package.json"), JSON.stringify({ type: "module", ...manifest }));
npm("install", "--prefer-offline", "--no-audit", "--no-fund");
writeFileSync(
  join(PROJECT, "all.js"),
  `export { default as Delone } from "delone";
   export * from "delone/mesh";
   export * as d3 from "d3-delaunay";
   export { default as Aliased } from "delaunator";`,
);
