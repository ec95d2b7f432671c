import assert from "node:assert/strict";
import { test } from "node:test";
import Delaunator from "delaunator";
import { Delone } from "../target/project/all.js";
import { assertDelaunay, rows } from "./exact.js";
import { SETS, random } from "./points.js";

/** The same cycle, from its least number. */
function cycle(items) {
  const start = items.indexOf(Math.min(...items));
  return [...items.slice(start), ...items.slice(0, start)];
}

const shape = ({ triangles, hull }) => ({
  triangles: rows(triangles, 3).map(cycle).map(String).sort(),
  hull: cycle(hull),
});

test("without ties, the triangles, their winding and the hull are Delaunator's", () => {
  for (const coords of [SETS.uniform(3), SETS.uniform(20_000), SETS.clusters(2000)]) {
    const [ours, theirs] = [new Delone(coords), new Delaunator(coords)];
    assert.deepEqual(shape(ours), shape(theirs));
    for (const name of ["triangles", "halfedges", "hull"]) {
      assert.equal(ours[name].constructor, theirs[name].constructor);
    }
  }
});

for (const [name, make] of Object.entries(SETS)) {
  test(`${name}: exact at any magnitude`, () => {
    for (const scale of [1, 1e300, 1e-300, 1e-320]) {
      assertDelaunay(new Delone(make(scale === 1 ? 900 : 100).map((value) => value * scale)));
    }
  });
}

test("repeated points, on a small lattice", () => {
  const next = random();
  for (let round = 0; round < 50; round++) {
    assertDelaunay(new Delone(Array.from({ length: 60 }, () => Math.floor(5 * next()))));
  }
});

test("points that Delaunator merges all stay", () => {
  const coords = SETS.uniform(100).map((value) => value * 1e-20);
  assertDelaunay(new Delone(coords));
  assert.throws(() => assertDelaunay(new Delaunator(coords)));
});

test("points that span no triangle give Delaunator's arrays", () => {
  const line = [3, 0, 1, 2, 2, 1, 1, 2];
  for (const coords of [[], [1, 2], [1, 1, 1, 1], [3, 3, 1, 1], line, [0, 3, 0, 1, -0, 2]]) {
    const { triangles, halfedges, hull } = new Delaunator(coords);
    assert.deepEqual({ ...new Delone(coords) }, { coords, triangles, halfedges, hull });
  }
});

test("coords is the array that was given, of any type, and update reads it again", () => {
  const values = Array.from(SETS.uniform(50), Math.round);
  for (const coords of [Array, Float32Array, Float64Array, Int16Array].map((it) =>
    it.from(values),
  )) {
    const mesh = new Delone(coords);
    assert.equal(mesh.coords, coords);
    assert.deepEqual(Array.from(coords), values);
    coords[0] = coords[1] = 2000;
    assert.throws(() => assertDelaunay(mesh));
    mesh.update();
    assertDelaunay(mesh);
  }
});

test("from takes pairs, or anything with accessors", () => {
  const coords = SETS.uniform(50);
  const places = rows(coords, 2).map(([lon, lat]) => ({ lon, lat }));
  assert.deepEqual(Delone.from(rows(coords, 2)), new Delone(coords));
  assert.deepEqual(
    Delone.from(
      places,
      (it) => it.lon,
      (it) => it.lat,
    ),
    new Delone(coords),
  );
});

test("later calls leave a result alone", () => {
  const mesh = new Delone(SETS.uniform(100));
  new Delone(SETS.grid(200_000));
  assertDelaunay(mesh);
  assert.equal(mesh.triangles.buffer.byteLength, mesh.triangles.byteLength);
});

test("bad input says what is wrong", () => {
  const cases = [
    [[0, 0, 1, NaN, 2, 0], /point 1 has a coordinate that is not finite/],
    [Float32Array.of(0, 0, 1, 0, 2, -Infinity), /point 2 has a coordinate that is not finite/],
    [[0, 0, 1], /length of coords is 3, which is not a multiple of 2/],
    [
      [
        [0, 0],
        [1, 1],
      ],
      /flat array of numbers, but item 0 is an array/,
    ],
    [[0, 0, 1, null], /item 3 is object/],
    [[0, "1"], /item 1 is string/],
    [new BigInt64Array(2), /item 0 is bigint/],
    ...[undefined, null, 6, "1234", {}, new ArrayBuffer(16)].map((it) => [it, /must be an array/]),
  ];
  for (const [coords, message] of cases) assert.throws(() => new Delone(coords), message);
  assert.throws(() => Delone.from(new Set()), /points must be an array/);
  assert.throws(() => Delone.from([{ x: 0, y: 0 }]), /point 0 is undefined.*getX/);
  assert.throws(() => Delone.from([[2n ** 60n, 0]]), /point 0 is bigint/);
  assert.deepEqual([...Delone.from([[new Date(5), 2]]).coords], [5, 2]);
  for (const missing of ["", " "]) {
    assert.throws(() => Delone.from([[1, missing]]), /point 0 .* not finite/);
  }
  for (const missing of [null, []]) {
    assert.throws(() => Delone.from([[1, missing]]), /point 0 is (null|object), not a number/);
  }
  assert.deepEqual([...Delone.from([["1.5", "2"]]).coords], [1.5, 2]);
});

test("an update that fails leaves the old arrays", () => {
  const mesh = new Delone([0, 0, 1, 0, 0, 1]);
  mesh.coords[0] = NaN;
  assert.throws(() => mesh.update(), /not finite/);
  assert.equal(mesh.triangles.length, 3);
});
