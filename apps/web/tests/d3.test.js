import assert from "node:assert/strict";
import { test } from "node:test";
import * as usual from "d3-delaunay";
import { Aliased, d3 } from "../target/project/all.js";
import { rows } from "./exact.js";
import { SETS } from "./points.js";

/** What d3-delaunay tells of the points, apart from any order. */
function findings({ Delaunay }, coords, hasTies) {
  const delaunay = Delaunay.from(rows(coords, 2));
  const voronoi = delaunay.voronoi([-50, -50, 1050, 1050]);
  const area = (ring) =>
    ring?.slice(1).reduce((sum, [x, y], k) => sum + (ring[k][0] * y - x * ring[k][1]) / 2, 0) ?? 0;
  const each = (find) => rows(coords, 2).map((point, index) => find(index, point));
  return {
    areas: each((index) => area(voronoi.cellPolygon(index))),
    found: each((_, [x, y]) => delaunay.find(x + 0.01, y + 0.02)),
    neighbors: hasTies || each((index) => [...delaunay.neighbors(index)].sort()),
  };
}

function assertSame(coords, hasTies = false) {
  const [ours, theirs] = [d3, usual].map((library) => findings(library, coords, hasTies));
  assert.deepEqual({ ...ours, areas: [] }, { ...theirs, areas: [] });
  ours.areas.forEach((area, k) => assert.ok(Math.abs(area - theirs.areas[k]) < 1e-3, `cell ${k}`));
}

test("the override puts this package under d3-delaunay", () => {
  assert.ok(new d3.Delaunay([0, 0, 1, 0, 0, 1])._delaunator instanceof Aliased);
  assert.throws(() => new d3.Delaunay([0, 0, 1, 0, NaN, 1]), /point 2 .* not finite/);
});

test("cells, neighbors and searches are as on Delaunator", () => {
  assertSame(SETS.uniform(2000));
  assertSame(SETS.grid(400), true);
  assertSame(SETS["tilted grid"](400), true);
});

test("so they are for few, repeated and collinear points", () => {
  const repeated = [1, 1, 9, 2, 1, 1, 4, 8];
  for (const coords of [
    [],
    [5, 5],
    [5, 5, 5, 5],
    [9, 1, 5, 5],
    repeated,
    [3, 3, 1, 1, 4, 4, 2, 2],
  ]) {
    assertSame(coords);
  }
});

test("update follows points that were moved", () => {
  const delaunay = new d3.Delaunay(SETS.uniform(200));
  delaunay.points.set([5000, 5000], 14);
  assert.ok(delaunay.update().hull.includes(7));
  assert.equal(delaunay.find(4000, 4000), 7);
});
