import assert from "node:assert/strict";
import { cpSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { build } from "esbuild";
import { PROJECT, ROOT, examples } from "../files.js";
import { launch, serve } from "./harness.js";

const folder = join(PROJECT, "public");
mkdirSync(folder, { recursive: true });
const [browser, server] = [await launch(), await serve(folder)];
after(() => browser.close().finally(server.close));

async function titleOf(html) {
  writeFileSync(join(folder, "index.html"), html);
  const page = await browser.newPage();
  await page.goto(server.url);
  return page.title();
}

test("the guide's page works without a bundler", async () => {
  cpSync(join(PROJECT, "node_modules/delone/index.js"), join(folder, "index.js"));
  assert.equal(await titleOf(examples(join(ROOT, "docs/javascript.md"), "html")[0]), "3");
});

test("a bundler needs no settings, for d3-delaunay or delone/mesh", async () => {
  const contents = `
    import { Delaunay } from "d3-delaunay";
    import { voronoi } from "delone/mesh";
    const tiny = new Delaunay([0, 0, 1, 0, 0, 1, 1e-20, 1e-20]);
    document.title = [tiny.triangles.length, voronoi([1, 1], { bounds: [0, 0, 4, 2] }).areas];`;
  const stdin = { contents, resolveDir: PROJECT };
  await build({ stdin, bundle: true, minify: true, outfile: join(folder, "bundle.js") });
  assert.equal(await titleOf('<meta charset="utf-8"><script src="bundle.js"></script>'), "9,8");
});
