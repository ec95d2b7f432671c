import bytes from "delone_web_plane.wasm";
import { numbers } from "./arguments.js";
import { Engine } from "./engine.js";

const engine = new Engine(bytes);

/** Digits in a string count, as a table's rows have them. A missing value would become 0. */
function coordinate(value: unknown, point: number): number {
  if (typeof value === "number") return value;
  if (typeof value === "string") return value.trim() === "" ? NaN : Number(value);
  if (value instanceof Date) return value.getTime();
  const found = value === null ? "null" : typeof value;
  const hint = found === "undefined" ? "; points other than [x, y] need getX and getY" : "";
  throw new TypeError(`a coordinate of point ${point} is ${found}, not a number${hint}`);
}

/**
 * The exact Delaunay triangulation of points in the plane, with the interface of Delaunator.
 * Triangles and the hull run counter-clockwise on a screen, where y points down.
 */
export default class Delaunator<Coords extends ArrayLike<number> = ArrayLike<number>> {
  /** `[x0, y0, x1, y1, …]`: the very array that was given. */
  coords: Coords;
  /** Three points for each triangle. Of equal points, only the first is used. */
  declare triangles: Uint32Array<ArrayBuffer>;
  /** For the half-edge that starts at `triangles[i]`, the opposite one, or -1 on the hull. */
  declare halfedges: Int32Array<ArrayBuffer>;
  /** The points around the convex hull. If all lie on one line, the distinct ones along it. */
  declare hull: Uint32Array<ArrayBuffer>;

  /** Triangulates points of any type: by default `[x, y]`. */
  static from<Point>(
    points: ArrayLike<Point>,
    getX = (point: Point) => (point as ArrayLike<number>)[0],
    getY = (point: Point) => (point as ArrayLike<number>)[1],
  ): Delaunator<Float64Array<ArrayBuffer>> {
    if (typeof points !== "object" || !Number.isInteger(points?.length)) {
      throw new TypeError("points must be an array");
    }
    const coords = new Float64Array(2 * points.length);
    for (let index = 0; index < points.length; index++) {
      coords[2 * index] = coordinate(getX(points[index]), index);
      coords[2 * index + 1] = coordinate(getY(points[index]), index);
    }
    return new Delaunator(coords);
  }

  /** Throws unless `coords` is a flat list of an even number of finite numbers. */
  constructor(coords: Coords) {
    this.coords = coords;
    this.update();
  }

  /** Triangulates `coords` again, after a change in place. If that throws, the old arrays stay. */
  update(): void {
    Object.assign(this, engine.call("triangulate", { coords: numbers("coords", this.coords) }));
  }
}
