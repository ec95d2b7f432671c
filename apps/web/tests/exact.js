// A checker in BigInt, which shares nothing with the library.

import assert from "node:assert/strict";

export const rows = (flat, width) =>
  Array.from({ length: flat.length / width }, (_, row) =>
    Array.from({ length: width }, (_, column) => flat[row * width + column]),
  );

/** The points as integers: all times one power of two. */
export function integers(coords, dimension) {
  const parts = Array.from(coords, (value) => {
    let shift = 0n;
    for (; !Number.isInteger(value); shift++) value *= 2;
    return [BigInt(value), shift];
  });
  const most = parts.reduce((most, [, shift]) => (shift > most ? shift : most), 0n);
  return rows(
    parts.map(([whole, shift]) => whole << (most - shift)),
    dimension,
  );
}

function determinant([first, ...rest]) {
  if (rest.length === 0) return first[0];
  const minor = (column) => determinant(rest.map((row) => row.toSpliced(column, 1)));
  return first.reduce((sum, item, column) => sum + (column % 2 ? -item : item) * minor(column), 0n);
}

const from = (origin) => (point) => point.map((value, axis) => value - origin[axis]);

/** Positive for counter-clockwise triangles, and for tetrahedra as the library orients them. */
export const orientation = ([first, ...rest]) => determinant(rest.map(from(first)));

/** Whether `point` is strictly inside the circle or sphere through `corners`. */
export function encloses(corners, point) {
  const lift = (offset) => [...offset, offset.reduce((sum, value) => sum + value * value, 0n)];
  const lifted = determinant(corners.map(from(point)).map(lift)) * orientation(corners);
  return point.length === 2 ? lifted > 0n : lifted < 0n;
}

export const nextEdge = (edge) => edge - (edge % 3) + ((edge + 1) % 3);

/** Asserts that Delaunator's arrays are the Delaunay triangulation of all distinct points. */
export function assertDelaunay({ coords, triangles, halfedges, hull }) {
  const points = integers(coords, 2);
  const corners = rows(triangles, 3).map((triangle) => triangle.map((point) => points[point]));
  assert.ok(
    corners.every((triangle) => orientation(triangle) < 0n),
    "winding",
  );

  const open = new Set();
  halfedges.forEach((twin, edge) => {
    const ends = [triangles[edge], triangles[nextEdge(edge)]];
    if (twin === -1) return open.add(String(ends));
    assert.deepEqual(
      [triangles[nextEdge(twin)], triangles[twin], halfedges[twin]],
      [...ends, edge],
    );
    const apex = points[triangles[nextEdge(nextEdge(twin))]];
    assert.ok(!encloses(corners[Math.floor(edge / 3)], apex), "an empty circle");
  });
  const around = (start, count) =>
    Array.from({ length: count }, (_, k) => hull[(start + k) % hull.length]);
  assert.deepEqual(open, new Set(Array.from(hull, (_, start) => String(around(start, 2)))));
  for (let start = 0; start < hull.length; start++) {
    assert.ok(orientation(around(start, 3).map((point) => points[point])) <= 0n, "a convex hull");
  }

  const firsts = new Map(points.map((point, index) => [String(point), index]).reverse());
  assert.deepEqual(new Set(triangles), new Set(firsts.values()));
  assert.equal(corners.length, 2 * firsts.size - 2 - hull.length);
}
