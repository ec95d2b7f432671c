import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readFileSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import { PROJECT, ROOT, WEB, examples } from "./files.js";

const INSTALLED = join(PROJECT, "node_modules/delone");

function assertRuns(words, input) {
  const run = spawnSync(process.execPath, words, { cwd: PROJECT, input, encoding: "utf8" });
  assert.equal(run.status, 0, run.stdout + run.stderr);
}

test("the 2D entry point is one file, of under 150 kB gzipped", () => {
  const script = readFileSync(join(INSTALLED, "index.js"), "utf8");
  assert.doesNotMatch(script, /\b(import|require|fetch)\b\s*[("{*]/);
  assert.ok(gzipSync(script).length < 150_000);
});

test("the licences are in the package", () => {
  const licences = readdirSync(INSTALLED).filter((name) => name.startsWith("LICENSE"));
  assert.deepEqual(licences.sort(), ["LICENSE-APACHE", "LICENSE-MIT"]);
});

test("the examples run", () => {
  for (const file of [join(ROOT, "docs/javascript.md"), join(INSTALLED, "README.md")]) {
    for (const example of examples(file, "js")) assertRuns(["--input-type=module"], example);
  }
});

test("the types are found, and refuse what is wrong", () => {
  writeFileSync(
    join(PROJECT, "typed.ts"),
    `import Delaunator from "delone";
     import { type Mesh, triangulate } from "delone/mesh";
     const coords: Float32Array = new Delaunator(new Float32Array(6)).coords;
     const twins: Int32Array = Delaunator.from([{ x: 1 }], (it) => it.x, (it) => -it.x).halfedges;
     const mesh: Mesh = triangulate(coords, { segments: twins, polygons: [[[0, 1, 2]]] });
     // @ts-expect-error
     new Delaunator([[0, 0]]);
     // @ts-expect-error
     triangulate(mesh.coords, { minangle: 30 });`,
  );
  const compiler = join(WEB, "node_modules/typescript/bin/tsc");
  assertRuns([
    compiler,
    "--ignoreConfig",
    "--noEmit",
    "--strict",
    "--module",
    "nodenext",
    "typed.ts",
  ]);
});
