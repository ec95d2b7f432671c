// Puts the scripts and the compiled modules together, as pkg/ and site/. `build` calls this.

import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { build } from "esbuild";

const compiled = "target/wasm32-unknown-unknown";

/** A module is embedded in its script: a constructor cannot wait for a fetch, nor a file: URL make one. */
const common = {
  bundle: true,
  target: "es2022",
  loader: { ".wasm": "binary" },
  nodePaths: [`${compiled}/release`, `${compiled}/page`],
};

/** Imports `name?text` as a string: one of those `given`, or else that file. */
const texts = (given) => ({
  name: "texts",
  setup(bundler) {
    bundler.onResolve({ filter: /\?text$/ }, ({ path, resolveDir }) => {
      return { path: path.replace("?text", ""), namespace: "text", pluginData: resolveDir };
    });
    bundler.onLoad({ filter: /./, namespace: "text" }, ({ path, pluginData }) => {
      return { contents: given[path] ?? readFileSync(resolve(pluginData, path)), loader: "text" };
    });
  },
});

function start(folder, files) {
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder);
  for (const file of [...files, "../../LICENSE-MIT", "../../LICENSE-APACHE"]) {
    cpSync(file, `${folder}/${file.split("/").at(-1)}`);
  }
}

start("pkg", ["package/README.md"]);
const [, version] = readFileSync("../../Cargo.toml", "utf8").match(/^version = "(.*)"/m);
const { name, ...manifest } = JSON.parse(readFileSync("package/manifest.json", "utf8"));
writeFileSync("pkg/package.json", `${JSON.stringify({ name, version, ...manifest }, null, 2)}\n`);
const entryPoints = ["package/index.ts", "package/mesh.ts"];
await build({ ...common, entryPoints, format: "esm", outdir: "pkg" });

start("site", ["page/index.html", "page/style.css", "page/icon.svg"]);
const worker = await build({ ...common, entryPoints: ["page/worker.ts"], write: false });
const plugins = [texts({ "worker.js": worker.outputFiles[0].text })];
await build({ ...common, entryPoints: ["page/main.ts"], plugins, outfile: "site/page.js" });
