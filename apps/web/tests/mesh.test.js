import assert from "node:assert/strict";
import { test } from "node:test";
import { tetrahedralize, triangulate, voronoi, voronoi3d } from "../target/project/all.js";
import { encloses, integers, orientation, rows } from "./exact.js";
import { SETS } from "./points.js";

const FRAME = [0, 0, 9, 0, 9, 9, 0, 9, 3, 3, 6, 3, 6, 6, 3, 6];
const SIDES = [0, 1, 1, 2, 2, 3, 3, 0, 4, 5, 5, 6, 6, 7, 7, 4];

const sum = (values) => values.reduce((sum, value) => sum + value, 0);
const assertNear = (value, wanted) => assert.ok(Math.abs(value / wanted - 1) < 1e-9, `${value}`);
const distance = (a, b) => Math.hypot(...a.map((value, axis) => value - b[axis]));
const area = (ring) =>
  sum(ring.map(([x, y], k) => (ring.at(k - 1)[0] * y - x * ring.at(k - 1)[1]) / 2));
const pick = (points, indices) => Array.from(indices, (index) => points[index]);
const triangles = (mesh) => rows(mesh.triangles, 3).map((it) => pick(rows(mesh.coords, 2), it));

test("a polygon with a hole, given in either way", () => {
  const polygons = [[Uint8Array.of(0, 1, 2, 3), [4, 5, 6, 7]]];
  for (const options of [{ polygons }, { boundaries: SIDES, holes: [4.5, 4.5] }]) {
    const mesh = triangulate(FRAME, options);
    assert.equal(sum(triangles(mesh).map(area)), 72);
    assert.equal(mesh.segments.length, SIDES.length);
    assert.equal(mesh.neighbors.filter((neighbor) => neighbor === -1).length, 8);
  }
  assert.equal(sum(triangles(triangulate(FRAME, { segments: SIDES })).map(area)), 81);
});

test("segments are held, and get a point where they cross", () => {
  const kite = [0, 0, 4, -1, 8, 0, 4, 1];
  const hasLongEdge = (mesh) =>
    rows(mesh.triangles, 3).some((it) => it.includes(0) && it.includes(2));
  assert.ok(!hasLongEdge(triangulate(kite)));
  assert.ok(hasLongEdge(triangulate(kite, { segments: [0, 2] })));
  assert.deepEqual([...triangulate(kite, { segments: [0, 2, 1, 3] }).coords], [...kite, 4, 0]);
});

test("refinement meets each bound", () => {
  const sides = (corners) => corners.map((corner, k) => distance(corner, corners.at(k - 1)));
  const leastAngle = (corners) => {
    const [, middle, longest] = sides(corners).sort((a, b) => a - b);
    return (Math.asin((2 * area(corners)) / (middle * longest)) * 180) / Math.PI;
  };
  const bounds = [
    [{ minAngle: 32 }, (corners) => leastAngle(corners) > 32 - 1e-9],
    [{ maxArea: 0.5 }, (corners) => area(corners) <= 0.5],
    [{ edgeLength: 1.5 }, (corners) => Math.max(...sides(corners)) <= 1.5],
  ];
  for (const [options, isMet] of bounds) {
    assert.ok(!triangles(triangulate(FRAME)).every(isMet));
    assert.ok(triangles(triangulate(FRAME, options)).every(isMet));
  }
  assert.throws(() => triangulate(FRAME, { maxArea: 0.01, maxAddedPoints: 9 }), /\b9\b/);
});

test("the triangles that miss the angle are listed", () => {
  assert.equal(triangulate(FRAME, { minAngle: 30 }).missed.length, 0);
  const spike = triangulate([0, 0, 20, 0, 20, 1], { minAngle: 30 });
  const tip = rows(spike.triangles, 3).findIndex((corners) => corners.includes(0));
  assert.ok(spike.missed.includes(tip));
});

test("the cells of points a rounding apart fill their box", () => {
  const others = Array.from(SETS.uniform(30), (value) => value / 1000);
  for (const y of others) {
    const { areas } = voronoi([...others, 0.3, y, 0.1 + 0.2, y], { bounds: [0, 0, 1, 1] });
    assertNear(sum(areas), 1);
  }
});

test("tetrahedra are positive and their spheres empty, on a rounded lattice too", () => {
  const lattice = Array.from({ length: 125 }, (_, k) => [
    k % 5,
    Math.floor(k / 5) % 5,
    Math.floor(k / 25),
  ]);
  const turned = lattice.flatMap(([x, y, z]) => [0.6 * x - 0.8 * y, 0.8 * x + 0.6 * y, z + x / 3]);
  for (const coords of [SETS.uniform(300), turned]) {
    const [mesh, points] = [tetrahedralize(coords), integers(coords, 3)];
    const cells = rows(mesh.tetrahedra, 4);
    assert.equal(new Set(mesh.tetrahedra).size, points.length);
    assert.ok(cells.every((cell) => orientation(pick(points, cell)) > 0n));
    mesh.neighbors.forEach((other, face) => {
      if (other === -1) return;
      const cell = cells[face >> 2];
      assert.deepEqual(
        cell.filter((point) => !cells[other].includes(point)),
        [cell[face & 3]],
      );
      assert.ok(pick(points, cells[other]).every((point) => !encloses(pick(points, cell), point)));
    });
    assert.equal(mesh.hull.length, 3 * mesh.neighbors.filter((other) => other === -1).length);
    const isOutward = (face) =>
      points.every((it) => orientation([...pick(points, face), it]) <= 0n);
    assert.ok(rows(mesh.hull, 3).every(isOutward));
  }
});

test("a light point among heavy ones is hidden", () => {
  const coords = [0, 0, 0, 4, 0, 0, 0, 4, 0, 0, 0, 4, 1, 1, 1];
  assert.equal(tetrahedralize(coords).tetrahedra.length, 16);
  assert.equal(tetrahedralize(coords, { weights: [20, 20, 20, 20, 0] }).tetrahedra.length, 4);
});

test("Voronoi polygons fill their box, and each side is halfway to its neighbor", () => {
  const coords = SETS.uniform(300);
  const cells = voronoi(coords, { bounds: [0, 0, 1000, 2000] });
  const [sites, vertices] = [rows(coords, 2), rows(cells.vertices, 2)];
  assertNear(sum(cells.areas), 2e6);
  sites.forEach((site, index) => {
    const [start, end] = cells.cellStarts.subarray(index);
    const ring = pick(vertices, cells.corners.subarray(start, end));
    assertNear(area(ring), cells.areas[index]);
    cells.neighbors.subarray(start, end).forEach((other, k) => {
      for (const corner of other === -1 ? [] : [ring[k], ring[(k + 1) % ring.length]]) {
        assertNear(distance(corner, sites[other]), distance(corner, site));
      }
    });
  });
  assert.deepEqual(
    [...voronoi([1, 1, 3, 1], { bounds: [0, 0, 4, 2], weights: [4, 0] }).areas],
    [6, 2],
  );
});

test("so do polyhedra, with their faces", () => {
  const coords = SETS.uniform(150);
  const cells = voronoi3d(coords);
  const [sites, vertices, [low, high]] = [coords, cells.vertices, cells.bounds].map((it) =>
    rows(it, 3),
  );
  assertNear(
    sum(cells.volumes),
    high.reduce((all, value, axis) => all * (value - low[axis]), 1),
  );
  assert.equal(cells.faceStarts.at(-1), cells.corners.length);
  assert.ok(cells.neighbors.filter((other) => other >= 0).length > 5 * sites.length);
  cells.neighbors.forEach((other, face) => {
    const site = sites[cells.cellStarts.findLastIndex((start) => start <= face)];
    const corners = cells.corners.subarray(cells.faceStarts[face], cells.faceStarts[face + 1]);
    for (const corner of other === -1 ? [] : pick(vertices, corners)) {
      assertNear(distance(corner, sites[other]), distance(corner, site));
    }
  });
});

test("bad arguments say what is wrong", () => {
  const cases = [
    [triangulate, { segments: [0, -1] }, /segments must hold indices, but item 1 is -1/],
    [triangulate, { segments: [0, 1.5] }, /item 1 is 1.5/],
    [triangulate, { segments: [0, 8] }, /point 8/],
    [triangulate, { segments: [0] }, /length of segments is 1/],
    [triangulate, { polygons: [0, 1, 2] }, /array of arrays of rings/],
    [triangulate, { polygons: [[0, 1, 2]] }, /a ring of polygons must be an array/],
    [triangulate, { polygons: [[]] }, /polygon 0 has no outline/],
    [triangulate, { polygons: [[[0, 1, 2]], [[]]] }, /polygon 1 has no outline/],
    [triangulate, { minangle: 30 }, /no option minangle; .*minAngle/],
    [triangulate, { minAngle: "30" }, /minAngle must be a number/],
    [triangulate, { minAngle: 50 }, /35/],
    [triangulate, { maxArea: NaN }, /area/],
    [triangulate, { maxAddedPoints: -1 }, /whole number/],
    [triangulate, SIDES, /options must be an object/],
    [tetrahedralize, {}, /16, which is not a multiple of 3/],
    [voronoi, { weights: [1] }, /8 points but 1 weights/],
    [voronoi, { bounds: [0, 0, 1] }, /bounds must have 4 numbers, not 3/],
    [voronoi, { bounds: [1, 1, 0, 0] }, /minimum below/],
  ];
  for (const [job, options, message] of cases) assert.throws(() => job(FRAME, options), message);
});
