// The canvas, which is painted at most once a frame. Where painting is slow, as without a graphics
// card, the last picture is moved about instead until the view comes to rest.

import { Camera, type Pair } from "./camera.js";
import { byId } from "./dom.js";
import { Painter } from "./painter.js";
import type { Scene } from "./protocol.js";

const SLOW_MILLISECONDS = 50;
const REST_MILLISECONDS = 200;

export class Drawing {
  readonly view = byId("view");
  readonly camera = new Camera();
  readonly isSupported: boolean;
  private readonly canvas = byId<HTMLCanvasElement>("canvas");
  private painter?: Painter;
  private content?: [scene: Scene, sites?: number];
  /** Where the camera was for the picture on the canvas, unless more than the camera has changed. */
  private painted?: Pick<Camera, "centre" | "scale">;
  private isSlow = false;
  private marked?: Pair;
  private frame?: number;
  private rest?: number;

  constructor() {
    const { view, canvas, camera } = this;
    const gl = canvas.getContext("webgl2");
    this.isSupported = gl !== null;
    const start = () => {
      this.painter = gl ? new Painter(gl, camera) : undefined;
      if (this.content) this.show(...this.content);
    };
    start();
    // Without this a phone would not give the context back after taking it away.
    canvas.addEventListener("webglcontextlost", (event) => event.preventDefault());
    canvas.addEventListener("webglcontextrestored", start);
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => this.repaint());
    const measure = () => {
      const size: Pair = [view.clientWidth || 1, view.clientHeight || 1];
      camera.scale *= Math.min(...size) / Math.min(...camera.size);
      camera.size = size;
      this.repaint();
    };
    measure();
    new ResizeObserver(measure).observe(view);
  }

  /** With a number of `sites`, the scene is their Voronoi cells. */
  show(scene: Scene, sites?: number): void {
    this.content = [scene, sites];
    this.painter?.show(scene, sites);
    this.repaint();
  }

  fit(): void {
    if (this.content) this.camera.fit(this.content[0].positions);
    this.repaint();
  }

  /** Rings the point that is held. The ring follows at once, however long the mesh takes. */
  mark(place?: Pair): void {
    this.marked = place;
    this.placeMarker();
  }

  /** Catches up with the camera. */
  redraw(): void {
    this.frame ??= requestAnimationFrame(() => {
      this.frame = undefined;
      window.clearTimeout(this.rest);
      if (this.isSlow && this.painted) this.slide(this.painted);
      else void this.paint();
      this.placeMarker();
    });
  }

  private repaint() {
    this.painted = undefined;
    this.redraw();
  }

  private async paint() {
    const [{ centre, scale }, began] = [this.camera, performance.now()];
    this.painted = { centre, scale };
    this.canvas.style.transform = "";
    this.painter?.draw();
    await this.painter?.finished();
    this.isSlow = performance.now() - began > SLOW_MILLISECONDS;
  }

  private slide(from: Pick<Camera, "centre" | "scale">) {
    const { centre, scale } = this.camera;
    const [x, y] = [0, 1].map((axis) => (from.centre[axis] - centre[axis]) * scale);
    this.canvas.style.transform = `translate(${x}px, ${-y}px) scale(${scale / from.scale})`;
    this.rest = window.setTimeout(() => this.repaint(), REST_MILLISECONDS);
  }

  private placeMarker() {
    const marker = byId("marker");
    marker.hidden = !this.marked;
    const [x, y] = this.marked ? this.camera.toPixel(this.marked) : [0, 0];
    Object.assign(marker.style, { left: `${x}px`, top: `${y}px` });
  }
}
