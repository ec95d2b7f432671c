import lakes from "../../../data/lakes.geojson?text";
import plate from "../../../data/plate.poly?text";
import terrain from "../../../data/terrain.csv?text";
import type { Source } from "./protocol.js";

export interface Sample {
  title: string;
  source: Source;
  minAngle: number;
}

let lastId = 0;

export function fileSource(name: string, file: Blob, caption?: string): Source {
  return { id: ++lastId, name, file, caption };
}

function generated(title: string, kind: string, count: number, caption: string): Sample {
  return { title, source: { id: ++lastId, name: kind, kind, count, caption }, minAngle: 0 };
}

function stored(title: string, name: string, text: string, caption: string, minAngle = 0): Sample {
  return { title, source: fileSource(name, new Blob([text]), caption), minAngle };
}

export const SAMPLES = [
  generated(
    "A tilted grid",
    "tilted-grid",
    400,
    "The corners of each square lie on a circle, all but for rounding. Try plain doubles.",
  ),
  generated(
    "A circle",
    "circle",
    100,
    "Every test hangs on the last bits of the coordinates. Try plain doubles.",
  ),
  generated("200 random points", "square", 200, "Choose “Edit points” to add and drag them."),
  generated("300,000 random points", "square", 300_000, "Zoom in to see the triangles."),
  stored("Hills", "terrain.csv", terrain, "Heights of made-up hills, in survey coordinates."),
  stored("A plate with a hole", "plate.poly", plate, "An outline, refined for simulation.", 30),
  stored("Lakes", "lakes.geojson", lakes, "Polygons with an island. Raise the smallest angle."),
];
