// Mouse, touch and keys on the drawing.

import type { Pair } from "./camera.js";
import { byId } from "./dom.js";
import type { Drawing } from "./drawing.js";

export interface Points {
  places(): Float64Array | undefined;
  /** Moves points, in rising order, or adds the next. `isHeld` says that more moves will come. */
  put(points: number[], place: Pair, isHeld: boolean): void;
}

const ZOOM_STEP = 1.5;
/** In pixels. */
const KEY_STEP = 24;
const SLACK = 4;
const REACH = { mouse: 10, finger: 20 };

const ARROWS: Record<string, Pair> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

const minus = (a: Pair, b: Pair): Pair => [a[0] - b[0], a[1] - b[1]];
const distance = (a: Pair, b: Pair) => Math.hypot(...minus(a, b));

export class Gestures {
  private readonly pointers = new Map<number, Pair>();
  /** Where the press began, for as long as it may be a tap. */
  private tap?: Pair;
  /** It has a `place` once it has moved: a mere click must not change its coordinates. */
  private held?: { points: number[]; place?: Pair };
  private isEditing = false;

  constructor(
    private readonly drawing: Drawing,
    private readonly points: Points,
  ) {
    const { view } = drawing;
    view.onpointerdown = (event) => this.press(event);
    view.onpointermove = (event) => this.move(event);
    view.onpointerup = view.onpointercancel = (event) => this.lift(event);
    view.onkeydown = (event) => this.key(event);
    view.onblur = () => this.release();
    view.addEventListener("wheel", (event) => this.wheel(event), { passive: false });
    byId("zoom-in").onclick = () => this.zoom(ZOOM_STEP);
    byId("zoom-out").onclick = () => this.zoom(1 / ZOOM_STEP);
    byId("fit").onclick = () => drawing.fit();
    byId("edit").onclick = () => this.setEditing(!this.isEditing);
    this.setEditing(false);
  }

  /** Lets go of a point without moving it again, as when its data is replaced. */
  forget(): void {
    this.held = undefined;
    this.drawing.mark();
  }

  private setEditing(isEditing: boolean) {
    const [click, zoom] = matchMedia("(pointer: coarse)").matches
      ? ["Tap", "pinch"]
      : ["Click", "scroll"];
    this.isEditing = isEditing;
    byId("edit").ariaPressed = String(isEditing);
    byId("hint").textContent = isEditing
      ? `${click} to add a point, drag one to move it.`
      : `Drag to pan, ${zoom} to zoom.`;
  }

  private press(event: PointerEvent) {
    if (event.button !== 0) return;
    const pixel = pixelOf(event);
    this.release();
    this.drawing.view.setPointerCapture(event.pointerId);
    this.pointers.set(event.pointerId, pixel);
    this.tap = this.pointers.size === 1 ? pixel : undefined;
    if (this.tap && this.isEditing) {
      this.grab(pixel, event.pointerType === "mouse" ? REACH.mouse : REACH.finger);
    }
  }

  private move(event: PointerEvent) {
    const [from, to] = [this.pointers.get(event.pointerId), pixelOf(event)];
    if (!from || (this.tap && distance(this.tap, to) < SLACK)) return;
    const other = [...this.pointers.values()].find((pixel) => pixel !== from);
    this.tap = undefined;
    this.pointers.set(event.pointerId, to);
    if (this.held) return this.carry(to);
    // In a pinch, the middle of the two fingers moves half as far as either.
    const [x, y] = minus(to, from);
    this.drawing.camera.pan(other ? [x / 2, y / 2] : [x, y]);
    if (!other) return this.drawing.redraw();
    const middle: Pair = [(to[0] + other[0]) / 2, (to[1] + other[1]) / 2];
    this.zoom((distance(to, other) + 1) / (distance(from, other) + 1), middle);
  }

  private lift(event: PointerEvent) {
    if (!this.pointers.delete(event.pointerId)) return;
    if (this.tap && this.isEditing && !this.held && event.type === "pointerup") this.add(this.tap);
    this.tap = undefined;
    this.release();
  }

  private wheel(event: WheelEvent) {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
    // A pinch on a touchpad comes as small steps of the wheel, with Ctrl.
    const rate = event.ctrlKey && Math.abs(pixels) < 50 ? 0.01 : 0.002;
    this.zoom(Math.exp(-pixels * rate), pixelOf(event));
  }

  private key(event: KeyboardEvent) {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const { camera } = this.drawing;
    const arrow = ARROWS[event.key];
    if (arrow) {
      const step = event.shiftKey ? -1 : -KEY_STEP;
      camera.pan([arrow[0] * step, arrow[1] * step]);
      if (this.held) this.carry(camera.middle);
    } else if (event.key === " " && !this.held) {
      const place = this.grab(camera.middle, Infinity);
      if (place) camera.pan(minus(camera.middle, camera.toPixel(place)));
    } else if (this.held && [" ", "Enter", "Escape"].includes(event.key)) this.release();
    else if (event.key === "Enter") this.add(camera.middle);
    else if (event.key === "+" || event.key === "=") camera.zoom(ZOOM_STEP);
    else if (event.key === "-") camera.zoom(1 / ZOOM_STEP);
    else if (event.key === "0") this.drawing.fit();
    else return;
    event.preventDefault();
    this.drawing.redraw();
  }

  private zoom(factor: number, pixel?: Pair) {
    this.drawing.camera.zoom(factor, pixel);
    this.drawing.redraw();
  }

  private add(pixel: Pair) {
    const places = this.points.places();
    if (places) this.points.put([places.length / 2], this.drawing.camera.toData(pixel), false);
  }

  /** Returns the place of the point that it takes hold of. */
  private grab(pixel: Pair, reach: number): Pair | undefined {
    const places = this.points.places();
    const point = places && this.drawing.camera.pick(places, pixel, reach);
    if (!places || point === undefined) return;
    const place: Pair = [places[2 * point], places[2 * point + 1]];
    this.held = { points: pointsAt(places, place) };
    this.drawing.mark(place);
    return place;
  }

  private carry(pixel: Pair) {
    if (!this.held) return;
    this.held.place = this.drawing.camera.toData(pixel);
    this.drawing.mark(this.held.place);
    this.points.put(this.held.points, this.held.place, true);
  }

  private release() {
    if (this.held?.place) this.points.put(this.held.points, this.held.place, false);
    this.forget();
  }
}

/** A point may have copies, such as the last corner of a closed ring. */
function pointsAt(places: Float64Array, [x, y]: Pair): number[] {
  const points = [];
  for (let at = 0; at < places.length; at += 2) {
    if (places[at] === x && places[at + 1] === y) points.push(at / 2);
  }
  return points;
}

function pixelOf(event: MouseEvent): Pair {
  return [event.offsetX, event.offsetY];
}
