import assert from "node:assert/strict";
import { test } from "node:test";
import { setFlagsFromString } from "node:v8";
import { Delone, voronoi } from "../target/project/all.js";
import { assertDelaunay } from "./exact.js";
import { SETS } from "./points.js";

const PAGE = 1 << 16;

/** The memory of each instance, in the order of their making. */
const memories = [];
WebAssembly.Instance = class extends WebAssembly.Instance {
  constructor(...all) {
    super(...all);
    memories.push(this.exports.memory);
  }
};

test("memory stops growing, whether calls succeed or fail", () => {
  const good = [SETS.uniform(5000), SETS.grid(3000), SETS.circle(700)];
  const after = (rounds) => {
    for (let round = 0; round < rounds; round++) {
      good.forEach((coords) => new Delone(coords));
      assert.throws(() => new Delone([...good[0], 0, NaN]));
    }
    return memories.map((memory) => memory.buffer.byteLength);
  };
  assert.deepEqual(after(10), after(100));
});

test("an instance that grew large is let go", () => {
  const before = memories.length;
  assert.throws(() => new Delone(new Float64Array(16e6).fill(NaN, -1)), /not finite/);
  assertDelaunay(new Delone(SETS.uniform(20)));
  assert.equal(memories.length, before + 1);
  assert.ok(memories.at(-1).buffer.byteLength < 64 * PAGE);
});

test("running out of memory throws, with or without a trap, and the next call works", () => {
  setFlagsFromString(`--wasm-max-mem-pages=${(8 << 20) / PAGE}`);
  const endings = new Set();
  let mostThatFit = 0;
  for (let count = 5000; count < 1e6; count = Math.round(count * 1.3)) {
    try {
      voronoi(SETS.uniform(count));
      mostThatFit = count;
    } catch (error) {
      assert.match(error.message, /memory/);
      endings.add(error.cause instanceof WebAssembly.RuntimeError ? "trap" : "error");
    }
    // What a trap leaves behind would take the room for this.
    const half = mostThatFit >> 1;
    assert.equal(voronoi(SETS.uniform(half)).areas.length, half);
  }
  assert.deepEqual(endings, new Set(["error", "trap"]));
});
