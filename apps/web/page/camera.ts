// Where things are on the screen. Three spaces: the data's, a unit space in which the data first
// spanned -1 to 1 whatever its magnitude, and the canvas's pixels from its top left.

export type Pair = [number, number];

const LEAST_SCALE = 20;
const MOST_SCALE = 1e10;
/** Pixels around a fitted drawing, which leave room for the tools and the hint. */
const MARGIN = { side: 20, top: 58, bottom: 34 };

export class Camera {
  /** In unit space. */
  centre: Pair = [0, 0];
  /** Pixels in one unit. */
  scale = 100;
  size: Pair = [1, 1];
  private origin: Pair = [0, 0];
  /** The length in the data of one unit. */
  unit = 1;
  /** Whether it has neither panned nor zoomed since the last `fit`. */
  isFitted = false;

  /** Makes a new unit space, for new data. */
  frame(places: Float64Array): void {
    const [centre, reach] = box(places, (value) => value);
    this.origin = centre;
    this.unit = Math.max(...reach) || Math.max(1, ...centre.map(Math.abs));
  }

  fit(positions: Float64Array): void {
    const [centre, reach] = box(positions, (value, axis) => this.toUnit(value, axis));
    const margins = [2 * MARGIN.side, MARGIN.top + MARGIN.bottom];
    const room = this.size.map((side, axis) => Math.max(side - margins[axis], side / 2) / 2);
    const scale = Math.min(room[0] / reach[0], room[1] / reach[1]);
    this.centre = centre;
    this.scale = Number.isFinite(scale) ? Math.min(scale, MOST_SCALE) : room[0];
    this.pan([0, (MARGIN.top - MARGIN.bottom) / 2]);
    this.isFitted = true;
  }

  pan([x, y]: Pair): void {
    this.isFitted = false;
    this.centre = [this.centre[0] - x / this.scale, this.centre[1] + y / this.scale];
  }

  /** What is at `pixel` stays there. */
  zoom(factor: number, pixel = this.middle): void {
    const offset: Pair = [pixel[0] - this.middle[0], pixel[1] - this.middle[1]];
    this.pan([-offset[0], -offset[1]]);
    const least = Math.min(LEAST_SCALE, this.scale);
    this.scale = Math.min(Math.max(this.scale * factor, least), MOST_SCALE);
    this.pan(offset);
  }

  get middle(): Pair {
    return [this.size[0] / 2, this.size[1] / 2];
  }

  toUnit(value: number, axis: number): number {
    return (value - this.origin[axis]) / this.unit;
  }

  toPixel([x, y]: Pair): Pair {
    return [
      this.middle[0] + (this.toUnit(x, 0) - this.centre[0]) * this.scale,
      this.middle[1] - (this.toUnit(y, 1) - this.centre[1]) * this.scale,
    ];
  }

  toData([x, y]: Pair): Pair {
    const offset = [x - this.middle[0], this.middle[1] - y];
    const along = (axis: number) => {
      const value = this.origin[axis] + (this.centre[axis] + offset[axis] / this.scale) * this.unit;
      return Math.min(Math.max(value, -Number.MAX_VALUE), Number.MAX_VALUE);
    };
    return [along(0), along(1)];
  }

  /** The point that is drawn nearest to `pixel`, if any is within `reach` pixels. */
  pick(places: Float64Array, pixel: Pair, reach: number): number | undefined {
    const [x, y] = this.toData(pixel).map((value, axis) => this.toUnit(value, axis));
    let [found, least]: [number | undefined, number] = [undefined, (reach / this.scale) ** 2];
    for (let at = 0; at < places.length; at += 2) {
      const square =
        (this.toUnit(places[at], 0) - x) ** 2 + (this.toUnit(places[at + 1], 1) - y) ** 2;
      if (square < least) [found, least] = [at / 2, square];
    }
    return found;
  }
}

/** The centre and the half sides, which unlike the sides cannot overflow. */
function box(points: Float64Array, map: (value: number, axis: number) => number): [Pair, Pair] {
  const [centre, reach]: [Pair, Pair] = [
    [0, 0],
    [0, 0],
  ];
  for (const axis of [0, 1]) {
    let [low, high] = [Infinity, -Infinity];
    for (let at = axis; at < points.length; at += 2) {
      low = Math.min(low, points[at]);
      high = Math.max(high, points[at]);
    }
    [low, high] = [map(low, axis), map(high, axis)];
    [centre[axis], reach[axis]] = [low / 2 + high / 2, high / 2 - low / 2];
  }
  return [centre, reach];
}
