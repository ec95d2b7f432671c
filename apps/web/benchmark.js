// Times the built package against Delaunator: npm run benchmark [points] [rounds]
// Rounds are interleaved, and times are those of the processor, so that other load matters less.

import Delaunator from "delaunator";
import Delone from "./pkg/index.js";
import { SETS } from "./tests/points.js";

const [count = 500_000, rounds = 11] = process.argv.slice(2).map(Number);
const WARM_UP = 2;

function milliseconds(Library, coords) {
  globalThis.gc?.();
  const start = process.cpuUsage();
  new Library(coords);
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1000;
}

const sorted = (values) => values.toSorted((a, b) => a - b);
const median = (values) => sorted(values)[values.length >> 1];

console.log(`${count} points, ${rounds} rounds, Node ${process.version}\n`);
console.log("| Points | Delaunator, ms | Delone, ms | Ratio | Range of ratios | First call |");
console.log("|---|--:|--:|--:|--:|--:|");
for (const name of ["uniform", "clusters", "grid", "tilted grid"]) {
  const coords = SETS[name](count);
  const all = Array.from({ length: WARM_UP + rounds }, (_, round) => {
    const order = round % 2 ? [Delone, Delaunator] : [Delaunator, Delone];
    const times = order.map((Library) => milliseconds(Library, coords));
    return round % 2 ? times.reverse() : times;
  });
  const [timed, ratio] = [all.slice(WARM_UP), ([theirs, ours]) => theirs / ours];
  const ratios = sorted(timed.map(ratio));
  const columns = [
    name,
    ...[0, 1].map((side) => median(timed.map((times) => times[side])).toFixed(0)),
    median(ratios).toFixed(2),
    `${ratios[0].toFixed(2)} to ${ratios.at(-1).toFixed(2)}`,
    ratio(all[0]).toFixed(2),
  ];
  console.log(`| ${columns.join(" | ")} |`);
}
