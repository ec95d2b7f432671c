// What a user does on the page, and sees of it.

import { readFileSync } from "node:fs";

export const DESKTOP = { viewport: { width: 1200, height: 760 } };
export const PHONE = {
  viewport: { width: 375, height: 740 },
  deviceScaleFactor: 2,
  hasTouch: true,
  isMobile: true,
};

/** Waits until the page has no work left, and has painted its result. */
export async function settled(page) {
  await page.waitForSelector("#stage[aria-busy=false]", { timeout: 120_000 });
  await page.evaluate(() => new Promise((done) => requestAnimationFrame(() => setTimeout(done))));
}

/** The bytes of what the page offers in `format`, and its name. */
export async function download(page, format) {
  // Chromium drops all but ten downloads in a second.
  await page.waitForTimeout(110);
  await page.selectOption("#format", format);
  const [file] = await Promise.all([page.waitForEvent("download"), page.click("#download")]);
  await settled(page);
  return { name: file.suggestedFilename(), bytes: readFileSync(await file.path()) };
}

/** The points and the faces of the result, read back from an OBJ file. */
export async function savedMesh(page) {
  const lines = (await download(page, "obj")).bytes.toString().split("\n");
  const rows = (letter) =>
    lines.filter((line) => line[0] === letter).map((line) => line.split(" ").slice(1).map(Number));
  return { points: rows("v"), faces: rows("f").map((face) => face.map((point) => point - 1)) };
}

/** The box around what is drawn, as it is on the screen, and how many pixels are red. */
export async function picture(page) {
  await settled(page);
  const veil = (opacity) =>
    page.$$eval(
      "#stage > :not(#view)",
      (all, opacity) => all.forEach((it) => (it.style.opacity = opacity)),
      opacity,
    );
  const view = await page.locator("#view").boundingBox();
  // Less the ring that shows the focus.
  const clip = { x: view.x + 4, y: view.y + 4, width: view.width - 8, height: view.height - 8 };
  await veil("0");
  const shot = await page.screenshot({ clip, scale: "css" });
  await veil("");
  const measure = async (base64) => {
    const bytes = Uint8Array.from(atob(base64), (letter) => letter.charCodeAt());
    const image = await createImageBitmap(new Blob([bytes]));
    const context = new OffscreenCanvas(image.width, image.height).getContext("2d");
    context.drawImage(image, 0, 0);
    const { data } = context.getImageData(0, 0, image.width, image.height);
    let [left, top, right, bottom, red] = [Infinity, Infinity, 0, 0, 0];
    for (let at = 0; at < data.length; at += 4) {
      if (Math.abs(data[at] - data[0]) < 12) continue;
      const [x, y] = [(at / 4) % image.width, Math.floor(at / 4 / image.width)];
      [left, top] = [Math.min(left, x), Math.min(top, y)];
      [right, bottom] = [Math.max(right, x), Math.max(bottom, y)];
      red += data[at] > 200 && data[at + 1] < 120 && data[at + 2] > 80;
    }
    return { left, top, width: right - left, height: bottom - top, red };
  };
  const box = await page.evaluate(measure, shot.toString("base64"));
  return { ...box, left: clip.x + box.left, top: clip.y + box.top };
}
