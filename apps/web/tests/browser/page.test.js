import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { encloses, integers } from "../exact.js";
import { PROJECT, ROOT, WEB } from "../files.js";
import { launch, serve } from "./harness.js";
import { DESKTOP, PHONE, download, picture, savedMesh, settled } from "./user.js";

const site = join(WEB, "site");
const [browser, server] = [await launch(), await serve(site)];
after(() => browser.close().finally(server.close));

/** A pyramid over a square. */
const PYRAMID = "x,y,z\n0,0,0\n100,0,0\n100,100,0\n0,100,0\n50,50,10\n";

/** A test on a fresh page, which must throw nothing and ask for nothing but its own files. */
function onPage(name, body, { url = server.url, ...device } = DESKTOP) {
  test(name, async () => {
    const [page, strays] = [await browser.newPage(device), []];
    const own = ["", "index.html", "page.js", "style.css", "icon.svg"].map(
      (it) => new URL(it, url).href,
    );
    page.on("pageerror", (error) => strays.push(error));
    page.on(
      "request",
      (it) => own.includes(it.url()) || /^blob:/.test(it.url()) || strays.push(it.url()),
    );
    try {
      await page.goto(url);
      await settled(page);
      await body(page);
      assert.deepEqual(strays, []);
    } finally {
      await page.close();
    }
  });
}

async function open(page, name, content = readFileSync(join(ROOT, "data", name))) {
  await page.setInputFiles("#file", { name, mimeType: "", buffer: Buffer.from(content) });
  await settled(page);
}

async function assertSays(page, selector, pattern) {
  await settled(page);
  assert.ok(await page.isVisible(selector), selector);
  assert.match(await page.textContent(selector), pattern);
}

function assertNear(values, wanted, slack) {
  assert.ok(
    wanted.every((it, k) => Math.abs(values[k] - it) <= slack),
    `${values} is not ${wanted}`,
  );
}

/** Opens the pyramid for editing, and returns where on the screen its points are. */
async function editPyramid(page) {
  await open(page, "pyramid.csv", PYRAMID);
  await page.click("#edit");
  const { left, top, width, height } = await picture(page);
  return (x, y) => [left + (width * x) / 100, top + height * (1 - y / 100)];
}

/** The triangles with a neighbor's corner inside their circle, by BigInt. */
function countFaulty({ points, faces }) {
  const exact = integers(
    points.flatMap(([x, y]) => [x, y]),
    2,
  );
  const isFaulty = (face) =>
    faces.some((other) => {
      const [apex, ...more] = other.filter((point) => !face.includes(point));
      return (
        apex !== undefined &&
        more.length === 0 &&
        encloses(
          face.map((it) => exact[it]),
          exact[apex],
        )
      );
    });
  return faces.filter(isFaulty).length;
}

onPage("plain doubles really go wrong, in red, and exact predicates do not", async (page) => {
  for (const label of ["A tilted grid", "A circle"]) {
    await page.selectOption("#sample", { label });
    await page.check("#exact");
    await assertSays(page, "#verdict", /^Right/);
    await assertSays(page, "#stages", /incircle.*quick bound.*more precision[\d,]+/);
    assert.equal((await picture(page)).red, 0);
    assert.equal(countFaulty(await savedMesh(page)), 0);

    await page.check("#naive");
    await assertSays(page, "#stages", /incircle\)plain doubles[\d,]+$/);
    const faulty = countFaulty(await savedMesh(page));
    await assertSays(page, "#verdict", RegExp(`^Wrong: ${faulty} triangles.*checker met: the`));
    assert.ok((await picture(page)).red > 2000);
  }
});

onPage("the samples have triangles and cells, and refine", async (page) => {
  for (const label of ["200 random points", "Hills", "A plate with a hole", "Lakes"]) {
    await page.selectOption("#sample", { label });
    for (const view of ["cells", "triangles"]) {
      await page.check(`#${view}`);
      await assertSays(page, "#verdict", /^Right/);
      await assertSays(page, "#facts", RegExp(`\\d ${view}`));
      assert.ok((await picture(page)).width > 600);
    }
  }
  await page.fill("#angle", "30");
  await assertSays(page, "#facts", /\d added/);
});

onPage("files are read by the library, and those in 3D are seen from above", async (page) => {
  await open(page, "survey.las");
  await assertSays(page, "#facts", /^10,000 points, 19,976 triangles.*from above/);
  await open(page, "gear.stl");
  await assertSays(page, "#warnings", /only the points are used/);
  await open(page, "cities.csv");
  await assertSays(page, "#warnings", /degrees/);
  await open(page, "lakes.geojson");
  await page.check("#cells");
  await assertSays(page, "#warnings", /not the segments or polygons/);
  await page.check("#triangles");
  await open(page, "pyramid.csv.gz", gzipSync(PYRAMID));
  await assertSays(page, "#facts", /^5 points, 4 triangles/);
  for (const size of ["1.7e308", "1e-320"]) {
    await open(page, "extreme.txt", `-${size} 0\n${size} 0\n0 ${size}\n`);
    assert.ok((await picture(page)).width > 600);
  }
});

onPage("a file can be dropped", async (page) => {
  const dataTransfer = await page.evaluateHandle((text) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([text], "dropped.csv"));
    return transfer;
  }, PYRAMID);
  await page.dispatchEvent("body", "dragover", { dataTransfer });
  assert.ok(await page.isVisible("#drop"));
  await page.dispatchEvent("body", "drop", { dataTransfer });
  await assertSays(page, "#facts", /^5 points/);
  assert.ok(await page.isHidden("#drop"));
  await dataTransfer.evaluate((it) => it.items.add(new File(["0 0"], "second.txt")));
  await page.dispatchEvent("body", "drop", { dataTransfer });
  await assertSays(page, "#error", /one file at a time/);
});

onPage("a bad file gets the library's message, and the page goes on", async (page) => {
  await open(page, "bad.csv", "x,y\n1,2\n3,oops\n");
  await assertSays(page, "#error", /^bad.csv: line 3: y \(column 2\) is `oops`, not a number$/);
  await open(page, "cut.las", readFileSync(join(ROOT, "data/survey.las")).subarray(0, 999));
  await assertSays(page, "#error", /^cut.las: /);
  await page.check("#cells");
  await assertSays(page, "#facts", /^400 points, 400 cells/);
  assert.ok(await page.isHidden("#error"));

  await open(page, "line.txt", "0 0\n1 1\n2 2\n");
  await assertSays(page, "#facts", /^3 points, 3 cells/);
  await page.check("#triangles");
  await assertSays(page, "#verdict", /all 3 points lie on one line/);
  assert.ok(await page.isDisabled("#download"));
});

onPage("names and labels stay text", async (page) => {
  const hostile = `"><img src=x onerror=alert(1)><b>`;
  await open(page, `${hostile}.csv`, "x,y\n0,<b>bold</b>\n");
  assert.ok((await page.textContent("#error")).startsWith(`${hostile}.csv: `));
  await assertSays(page, "#error", /<b>bold<\/b>/);
  assert.equal(await page.locator("b, img[src=x]").count(), 0);

  await open(page, `${hostile}.csv`, "x,y,<b>name\n0,0,<b>\n1,0,a\n0,1,b\n");
  assert.equal(await page.textContent("#sample option:checked"), `${hostile}.csv`);
  await page.check("#cells");
  const { features } = JSON.parse((await download(page, "geojson")).bytes);
  assert.equal(features[0].properties["<b>name"], "<b>");
  assert.equal(await page.locator("b, img[src=x]").count(), 0);
});

onPage("every format downloads", async (page) => {
  const starts = {
    svg: /<svg/,
    png: /^.PNG/,
    geojson: /FeatureCollection/,
    obj: /^v /,
    vtu: /<VTKFile/,
    ply: /^ply/,
    stl: /^[^]{284}$/,
    glb: /^glTF/,
    msh: /^\$MeshFormat/,
    dxf: /SECTION/,
    csv: /area/,
  };
  await open(page, "pyramid.csv", PYRAMID);
  for (const [view, word] of [
    ["#triangles", "mesh"],
    ["#cells", "cells"],
  ]) {
    await page.check(view);
    for (const format of await page.$$eval("#format option", (all) => all.map((it) => it.value))) {
      const { name, bytes } = await download(page, format);
      assert.equal(name, `pyramid-${word}.${format}`);
      assert.match(bytes.toString("latin1"), starts[format]);
    }
  }
});

onPage("the mouse pans, zooms, adds a point and drags one", async (page) => {
  const at = await editPyramid(page);
  await page.mouse.click(...at(50, 50));
  await page.mouse.click(...at(25, 50));
  await page.mouse.move(...at(50, 50));
  await page.mouse.down();
  await page.mouse.move(...at(60, 70), { steps: 5 });
  await page.mouse.up();
  await assertSays(page, "#facts", /^6 points, 6 triangles/);
  const { points } = await savedMesh(page);
  assertNear(points[4], [60, 70, 10], 1);
  assertNear(points[5], [25, 50, 5], 1);

  await page.mouse.move(...at(80, 20));
  await page.mouse.wheel(0, 300);
  const small = await picture(page);
  assertNear([small.left + 0.8 * small.width, small.top + 0.8 * small.height], at(80, 20), 4);
  assert.ok(small.width < 400);
  await page.mouse.down();
  await page.mouse.move(at(80, 20)[0] - 90, at(80, 20)[1] - 40, { steps: 3 });
  await page.mouse.up();
  const moved = await picture(page);
  assertNear([moved.left, moved.top], [small.left - 90, small.top - 40], 2);
});

onPage("the copies of a point move with it", async (page) => {
  await open(page, "pyramid.csv", `${PYRAMID}50,50,10\n`);
  for (const key of ["Space", "ArrowRight", "ArrowUp", "Space"]) await page.press("#view", key);
  await assertSays(page, "#facts", /^6 points \(1 repeated\), 4 triangles/);
  assert.ok((await savedMesh(page)).points[5][0] > 51);
});

onPage("choosing a sample again undoes its edits", async (page) => {
  await page.press("#view", "Enter");
  await assertSays(page, "#facts", /^401 points/);
  await page.selectOption("#sample", "0");
  await assertSays(page, "#facts", /^400 points, 782 triangles/);
});

onPage("the keys do the same", async (page) => {
  await open(page, "pyramid.csv", PYRAMID);
  const { width } = await picture(page);
  const keys = async (...all) => {
    for (const key of all) await page.press("#view", key);
  };
  await keys("Space", "ArrowRight", "ArrowUp", "ArrowUp", "Space", "ArrowLeft", "Enter");
  await assertSays(page, "#facts", /^6 points/);
  const [{ points }, step] = [await savedMesh(page), (100 * 24) / width];
  assertNear(points[4], [50 + step, 50 + 2 * step], 0.2);
  assertNear(points[5], [50, 50 + 2 * step], 0.2);
  await keys("0", "-");
  assertNear([(await picture(page)).width], [width / 1.5], 4);
});

onPage(
  "on a phone it all fits, and fingers add, drag and pinch",
  async (page) => {
    const session = await page.context().newCDPSession(page);
    const touch = (type, ...fingers) =>
      session.send("Input.dispatchTouchEvent", {
        type,
        touchPoints: fingers.map(([x, y], id) => ({ x, y, id })),
      });
    const gesture = async (from, to) => {
      await touch("touchStart", ...from);
      await touch("touchMove", ...to);
      await touch("touchEnd");
    };
    const at = await editPyramid(page);
    await page.touchscreen.tap(...at(25, 25));
    await gesture([at(53, 50)], [at(70, 70)]);
    await gesture([at(10, 60), at(90, 60)], [at(30, 60), at(70, 60)]);
    assertNear([(await picture(page)).width], [(at(100, 0)[0] - at(0, 0)[0]) / 2], 5);
    assertNear((await savedMesh(page)).points.slice(4).flat(), [70, 70, 10, 25, 25, 5], 2);
    await assertSays(page, "#facts", /^6 points/);

    await open(page, `${"long".repeat(50)}.csv`, PYRAMID);
    const overflows = (all) => all.some((it) => it.scrollWidth > it.clientWidth);
    assert.equal(await page.$$eval("html, aside", overflows), false);
  },
  PHONE,
);

onPage("long work shows its progress, and can be cancelled", async (page) => {
  await page.press("#view", "Enter");
  await settled(page);
  // The page itself clicks, at the first share that it shows, so that no machine is too fast.
  const watch = await page.evaluateHandle(() => {
    const [bar, doing, cancel] = ["progress", "doing", "cancel"].map((id) =>
      document.getElementById(id),
    );
    const seen = new Promise((resolve) => {
      const observer = new MutationObserver(() => {
        if (!(bar.position >= 0 && cancel.checkVisibility())) return;
        observer.disconnect();
        resolve(doing.textContent);
        cancel.click();
      });
      observer.observe(bar.parentElement, { attributes: true, subtree: true });
    });
    return { seen };
  });
  const many = join(PROJECT, "many.txt");
  writeFileSync(many, Array.from({ length: 2e6 }, (_, k) => `${k % 1999} ${k % 2003}\n`).join(""));
  await page.setInputFiles("#file", many);
  await assertSays(page, "#facts", /^401 points/);
  assert.match(await watch.evaluate((it) => it.seen), /many.txt|meshing|checking/);
  assert.equal(await page.textContent("#sample option:checked"), "A tilted grid");
  await page.check("#cells");
  await assertSays(page, "#facts", /^401 points, 401 cells/);
});

onPage("300,000 points are drawn, and follow a zoom", async (page) => {
  await page.selectOption("#sample", { label: "300,000 random points" });
  await assertSays(page, "#facts", /^300,000 points, 599,9\d\d triangles/);
  const { width } = await picture(page);
  await page.click("#zoom-out");
  assertNear([(await picture(page)).width], [width / 1.5], 4);
});

onPage("neither the page nor its worker may connect, even to its own host", async (page) => {
  const address = `${server.url}icon.svg`;
  const attempt = (address) =>
    fetch(address).then(
      () => "sent",
      () => "refused",
    );
  for (const place of [page, page.workers()[0]]) {
    assert.equal(await place.evaluate(attempt, address), "refused");
  }
});

onPage(
  "it opens from a folder, with no server",
  async (page) => {
    await assertSays(page, "#verdict", /^Right/);
    assert.ok((await picture(page)).width > 600);
  },
  { ...DESKTOP, url: pathToFileURL(join(site, "index.html")).href },
);
