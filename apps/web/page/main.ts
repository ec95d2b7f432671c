// Brings what is shown up to what is wanted. States are never changed, only replaced, so giving up
// on one is going back to the one that is shown.

import { Client } from "./client.js";
import { listen, offerDownload, showControls } from "./controls.js";
import { byId } from "./dom.js";
import { Drawing } from "./drawing.js";
import { Gestures } from "./gestures.js";
import type { Reply, State } from "./protocol.js";
import { showBusy, showProblem, showProgress, showResult, showWarnings } from "./results.js";
import { SAMPLES } from "./samples.js";

/** With more points than this, a check at every step would slow a drag down. */
const MOST_CHECKED_WHILE_HELD = 10_000;

const client = new Client(showProgress);
const drawing = new Drawing();
const gestures = new Gestures(drawing, { places, put });

let wanted: State = { source: SAMPLES[0].source, minAngle: 0, cells: false, naive: false };
let wantsCheck = true;
let shown: { state: State; reply: Reply } | undefined;

/** None while other data is on its way. */
function places(): Float64Array | undefined {
  return wanted.source === shown?.state.source ? (wanted.places ?? shown.reply.places) : undefined;
}

function put(points: number[], place: [number, number], isHeld: boolean) {
  const old = places();
  if (!old) return;
  const moved = new Float64Array(Math.max(old.length, 2 * points.at(-1)! + 2));
  moved.set(old);
  for (const point of points) moved.set(place, 2 * point);
  wanted = { ...wanted, places: moved };
  wantsCheck = !isHeld || moved.length <= 2 * MOST_CHECKED_WHILE_HELD;
  // Moves that come during the work are taken together, after it.
  if (!client.isBusy) void catchUp();
}

function change(part: Partial<State>) {
  if (part.source) gestures.forget();
  [wanted, wantsCheck] = [{ ...wanted, ...part }, true];
  showControls(wanted);
  showProblem(
    drawing.isSupported ? undefined : "This browser has no WebGL 2, so nothing is drawn.",
  );
  void catchUp();
}

async function catchUp() {
  while (wanted !== shown?.state) {
    const state = wanted;
    showBusy(true);
    const reply = await client.run({ state, check: wantsCheck });
    if (!reply) return;
    if (!reply.places) {
      showProblem(reply.error);
      return giveUp();
    }
    show(state, reply, reply.places);
  }
  showBusy(false);
}

function show(state: State, reply: Reply, places: Float64Array) {
  const isNew = state.source !== shown?.state.source;
  const needsFit = isNew || (state.cells !== shown?.state.cells && drawing.camera.isFitted);
  shown = { state, reply };
  if (isNew) drawing.camera.frame(places);
  const sites = state.cells ? places.length / 2 : undefined;
  drawing.show(reply.scene ?? { positions: places }, sites);
  if (needsFit) drawing.fit();
  showResult(state, reply);
  byId<HTMLButtonElement>("download").disabled = !reply.scene;
}

function giveUp() {
  client.stop();
  gestures.forget();
  wanted = shown?.state ?? wanted;
  showControls(wanted);
  showBusy(false);
}

async function save(format: string) {
  const state = wanted;
  showProblem();
  showBusy(true);
  const reply = await client.run({ state, format });
  if (!reply) return;
  const stem = state.source.name.replace(/(.)\.[^.]*(\.gz)?$/, "$1");
  if (reply.bytes)
    offerDownload(`${stem}-${state.cells ? "cells" : "mesh"}.${format}`, reply.bytes);
  showProblem(reply.error);
  showWarnings([...(shown?.reply.warnings ?? []), ...reply.warnings]);
  await catchUp();
}

listen(change, save);
byId("cancel").onclick = giveUp;
byId("dismiss").onclick = () => showProblem();
change({});
