// Runs the library, one request at a time.

import bytes from "delone_web_page.wasm";
import { Engine, type Inputs } from "../package/engine.js";
import type { Progress, Reply, Request, Scene, Source } from "./protocol.js";

type Said = { report: string; warnings: string };

/** The module holds the open source, so it is kept at any size. */
const engine = new Engine(bytes, Infinity);
let open: { id: number; places: Float64Array; warnings: string[]; isEdited?: true } | undefined;

const PROGRESS_MILLISECONDS = 40;
let told = { doing: "", at: 0 };
let checkBegan: number | undefined;

engine.onProgress = (doing, share) => {
  const at = performance.now();
  if (doing === "checking") checkBegan ??= at;
  if (doing === told.doing && at < told.at + PROGRESS_MILLISECONDS) return;
  told = { doing, at };
  postMessage({ doing, share } satisfies Progress);
};

onmessage = async ({ data }: MessageEvent<Request>) => {
  const reply: Reply = { warnings: [] };
  try {
    await answer(data, reply);
  } catch (error) {
    reply.error = error instanceof Error ? error.message : String(error);
  }
  const arrays = [reply.bytes, ...Object.values(reply.scene ?? {})];
  postMessage(reply, { transfer: arrays.flatMap((array) => array?.buffer ?? []) });
};

async function answer({ state, check, format }: Request, reply: Reply) {
  if (open?.id !== state.source.id || !engine.isRunning || (open.isEdited && !state.places)) {
    open = undefined;
    open = await load(state.source);
  }
  if (state.places) {
    open.isEdited = true;
    engine.call("rearrange", { places: state.places });
  }
  reply.places = state.places ?? open.places;
  reply.warnings = format ? [] : [...open.warnings];

  const { cells, naive } = state;
  const inputs: Inputs = { cells, naive, minAngle: state.minAngle || undefined, check, format };
  const job = format ? "save" : cells ? "cells" : "triangles";
  const began = performance.now();
  checkBegan = undefined;
  const { report, warnings, defect, bytes, ...scene } = engine.call<
    Said & Scene & Pick<Reply, "defect" | "bytes">
  >(job, inputs);
  reply.milliseconds = (checkBegan ?? performance.now()) - began;
  reply.warnings.push(...JSON.parse(warnings));
  Object.assign(reply, format ? { bytes } : { scene, defect, report: JSON.parse(report) });
}

async function load(source: Source) {
  const [job, inputs] =
    "file" in source
      ? ["open", { name: source.name, bytes: new Uint8Array(await source.file.arrayBuffer()) }]
      : ["generate", { kind: source.kind, count: source.count }];
  const { places, warnings } = engine.call<Said & { places: Float64Array }>(job, inputs);
  return { id: source.id, places, warnings: JSON.parse(warnings) as string[] };
}
