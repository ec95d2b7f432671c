// Seeded point sets, as flat coordinates.

/** Uniform numbers in [0, 1) with all 53 bits, by xorshift. */
export function random(seed = 1) {
  let state = Math.imul(seed, 0x9e3779b1) | 1;
  const word = () => {
    state ^= state << 13;
    state ^= state >>> 17;
    return (state ^= state << 5) >>> 0;
  };
  return () => (word() * 2 ** 21 + (word() >>> 11)) / 2 ** 53;
}

function tabulate(count, point) {
  const coords = new Float64Array(2 * count);
  for (let index = 0; index < count; index++) coords.set(point(index), 2 * index);
  return coords;
}

function grid(count, angle) {
  const [side, cos, sin] = [Math.ceil(Math.sqrt(count)), Math.cos(angle), Math.sin(angle)];
  return tabulate(count, (index) => {
    const [x, y] = [index % side, Math.floor(index / side)];
    return [x * cos - y * sin, x * sin + y * cos];
  });
}

const polar = (radius, turns) =>
  [Math.cos, Math.sin].map((part) => radius * part(2 * Math.PI * turns));

export const SETS = {
  uniform: (count, next = random()) => tabulate(count, () => [1000 * next(), 1000 * next()]),
  clusters(count, next = random()) {
    const centres = Array.from({ length: 100 }, () => [1000 * next(), 1000 * next(), 30 * next()]);
    return tabulate(count, (index) => {
      const [x, y, width] = centres[index % centres.length];
      const [dx, dy] = polar(width * Math.sqrt(-2 * Math.log(1 - next())), next());
      return [x + dx, y + dy];
    });
  },
  grid: (count) => grid(count, 0),
  "tilted grid": (count) => grid(count, 0.5),
  circle: (count) => tabulate(count, (index) => polar(1, index / count)),
};
