// Unlike the default export, these follow the library: counter-clockwise means with y up.

import bytes from "delone_web_mesh.wasm";
import { checked, count, indices, number, numbers } from "./arguments.js";
import { Engine } from "./engine.js";

const engine = new Engine(bytes);

export interface MeshOptions {
  /** Pairs of points that must be joined by edges. They remove nothing, and stop no hole. */
  segments?: ArrayLike<number>;
  /** The same, but what can be reached from far away without crossing one is left out. */
  boundaries?: ArrayLike<number>;
  /** The parts to mesh. Each is an outline and its holes, as rings of points in either winding. */
  polygons?: readonly (readonly ArrayLike<number>[])[];
  /** `[x0, y0, …]`: what surrounds each is removed, up to boundaries and polygons. */
  holes?: ArrayLike<number>;
  /** Adds points until no angle is smaller, up to 35 degrees. Sharp corners of the input stay. */
  minAngle?: number;
  /** Adds points until no triangle is larger. */
  maxArea?: number;
  /** Adds points until no edge is longer. */
  edgeLength?: number;
  /** Throws rather than add more points. 20 million by default. */
  maxAddedPoints?: number;
}

export interface Mesh {
  /** The given points, also those outside, and then those added at crossings and by refinement. */
  coords: Float64Array<ArrayBuffer>;
  /** Three points for each triangle, counter-clockwise. */
  triangles: Uint32Array<ArrayBuffer>;
  /** The triangle opposite each corner, or -1. */
  neighbors: Int32Array<ArrayBuffer>;
  /** Two points for each edge along a constraint or the boundary. */
  segments: Uint32Array<ArrayBuffer>;
  /** The triangles that miss a bound, as at a sharp corner. */
  missed: Uint32Array<ArrayBuffer>;
}

/** The constrained Delaunay triangulation of `[x0, y0, x1, y1, …]`. */
export function triangulate(coords: ArrayLike<number>, options: MeshOptions = {}): Mesh {
  const { polygons, ...others } = checked(options, {
    segments: indices,
    boundaries: indices,
    polygons: flatPolygons,
    holes: numbers,
    minAngle: number,
    maxArea: number,
    edgeLength: number,
    maxAddedPoints: count,
  });
  return engine.call("triangulate", { coords: numbers("coords", coords), ...polygons, ...others });
}

function flatPolygons(name: string, polygons: NonNullable<MeshOptions["polygons"]>) {
  if (!Array.isArray(polygons) || !Array.from(polygons).every(Array.isArray)) {
    throw new TypeError(`${name} must be an array of arrays of rings`);
  }
  const rings = polygons.flatMap((rings) =>
    Array.from(rings, (ring: ArrayLike<number>) => Array.from(indices(`a ring of ${name}`, ring))),
  );
  const empty = polygons.findIndex((rings) => !rings[0]?.length);
  if (empty >= 0) throw new RangeError(`polygon ${empty} has no outline`);
  return {
    corners: rings.flat(),
    ringSizes: rings.map((ring) => ring.length),
    ringCounts: polygons.map((rings) => rings.length),
  };
}

export interface WeightOptions {
  /** A squared radius for each point. Heavier neighbors can leave a point without a cell. */
  weights?: ArrayLike<number>;
}

export interface Tetrahedra {
  /** Four points abcd for each, with det(b − a, c − a, d − a) > 0. None if all lie in one plane. */
  tetrahedra: Uint32Array<ArrayBuffer>;
  /** The tetrahedron opposite each corner, or -1. */
  neighbors: Int32Array<ArrayBuffer>;
  /** Three points for each face of the convex hull, counter-clockwise as seen from outside. */
  hull: Uint32Array<ArrayBuffer>;
}

/** The Delaunay tetrahedralization of `[x0, y0, z0, x1, …]`. */
export function tetrahedralize(coords: ArrayLike<number>, options: WeightOptions = {}): Tetrahedra {
  const inputs = checked(options, { weights: numbers });
  return engine.call("tetrahedralize", { coords: numbers("coords", coords), ...inputs });
}

export interface VoronoiOptions extends WeightOptions {
  /** The box to fill: its lowest corner, then its highest. By default, the points' own, padded. */
  bounds?: ArrayLike<number>;
}

/** A cell for each point. That of a repeated or hidden point, or outside the box, has no sides. */
export interface Cells {
  bounds: Float64Array<ArrayBuffer>;
  /** The coordinates of the corners, which cells share. */
  vertices: Float64Array<ArrayBuffer>;
  /** Cell i has the sides from `cellStarts[i]` up to `cellStarts[i + 1]`. */
  cellStarts: Uint32Array<ArrayBuffer>;
  /** The point across each side, or -1 on the box. */
  neighbors: Int32Array<ArrayBuffer>;
}

export interface Polygons extends Cells {
  /** The vertex at which each side starts, counter-clockwise. */
  corners: Uint32Array<ArrayBuffer>;
  areas: Float64Array<ArrayBuffer>;
}

export interface Polyhedra extends Cells {
  /** Side k has the corners from `faceStarts[k]` up to `faceStarts[k + 1]`. */
  faceStarts: Uint32Array<ArrayBuffer>;
  /** Vertices, counter-clockwise as seen from outside the cell. */
  corners: Uint32Array<ArrayBuffer>;
  volumes: Float64Array<ArrayBuffer>;
}

/** The Voronoi cells of `[x0, y0, x1, y1, …]`; with weights, the power cells. */
export function voronoi(coords: ArrayLike<number>, options: VoronoiOptions = {}): Polygons {
  return engine.call("voronoi", diagramInputs(coords, options));
}

/** The same of `[x0, y0, z0, x1, …]`. */
export function voronoi3d(coords: ArrayLike<number>, options: VoronoiOptions = {}): Polyhedra {
  return engine.call("voronoi3d", diagramInputs(coords, options));
}

function diagramInputs(coords: ArrayLike<number>, options: VoronoiOptions) {
  const inputs = checked(options, { weights: numbers, bounds: numbers });
  return { coords: numbers("coords", coords), ...inputs };
}
