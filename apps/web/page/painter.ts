// Draws a scene with WebGL. Its arrays are uploaded once, so panning and zooming touch none of them.

import type { Camera } from "./camera.js";
import type { Scene } from "./protocol.js";
import { FRAGMENT, Paint, VERTEX } from "./shaders.js";

const LAYERS = ["faces", "faulty", "edges", "segments"] as const;
const COLORS = ["paper", "face", "edge", "point", "segment", "fault"] as const;
/** WebGL's lines are one pixel wide, so a bold one is drawn several times. */
const BOLD = [
  [-0.5, -0.5],
  [0.5, -0.5],
  [-0.5, 0.5],
  [0.5, 0.5],
];

const clamp = (value: number, low: number, high: number) => Math.min(Math.max(value, low), high);

export class Painter {
  private readonly program: WebGLProgram;
  private readonly buffers: Record<(typeof LAYERS)[number] | "vertices", WebGLBuffer>;
  private scene: Scene = { positions: new Float64Array() };
  /** How many of its positions are the sites of Voronoi cells, if it has those. */
  private sites?: number;
  /** The range of the heights in unit space, or 0 where they do not differ. */
  private relief = 0;

  constructor(
    private readonly gl: WebGL2RenderingContext,
    private readonly camera: Camera,
  ) {
    this.program = gl.createProgram();
    for (const [kind, source] of [
      [gl.VERTEX_SHADER, VERTEX],
      [gl.FRAGMENT_SHADER, FRAGMENT],
    ] as const) {
      const shader = gl.createShader(kind)!;
      gl.shaderSource(shader, source);
      gl.compileShader(shader);
      gl.attachShader(this.program, shader);
    }
    gl.linkProgram(this.program);
    gl.useProgram(this.program);
    const buffers = [...LAYERS, "vertices"].map((name) => [name, gl.createBuffer()]);
    this.buffers = Object.fromEntries(buffers);
    gl.bindBuffer(gl.ARRAY_BUFFER, this.buffers.vertices);
    gl.vertexAttribPointer(0, 4, gl.FLOAT, false, 20, 0);
    gl.vertexAttribPointer(1, 1, gl.FLOAT, false, 20, 16);
    gl.enableVertexAttribArray(0);
    gl.enableVertexAttribArray(1);
    gl.enable(gl.BLEND);
    gl.blendFuncSeparate(gl.SRC_ALPHA, gl.ONE_MINUS_SRC_ALPHA, gl.ZERO, gl.ONE);
  }

  show(scene: Scene, sites?: number): void {
    const [{ gl, camera }, { positions, heights = [] }] = [this, scene];
    let [low, high] = [Infinity, -Infinity];
    for (const height of heights) {
      if (height < low) low = height;
      if (height > high) high = height;
    }
    const vertices = new Float32Array((positions.length / 2) * 5);
    for (let point = 0; 2 * point < positions.length; point++) {
      for (let axis = 0; axis < 2; axis++) {
        const value = camera.toUnit(positions[2 * point + axis], axis);
        vertices[5 * point + axis] = value;
        vertices[5 * point + axis + 2] = value - Math.fround(value);
      }
      vertices[5 * point + 4] = (heights[point] - low) / (high - low) || 0;
    }
    gl.bufferData(gl.ARRAY_BUFFER, vertices, gl.STATIC_DRAW);
    for (const layer of LAYERS) {
      gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, this.buffers[layer]);
      gl.bufferData(gl.ELEMENT_ARRAY_BUFFER, scene[layer] ?? new Uint32Array(), gl.STATIC_DRAW);
    }
    // Heights need not be in the unit of x and y, and a plain should show its shape too.
    this.relief = high > low ? clamp((high - low) / camera.unit, 0.3, 0.6) : 0;
    [this.scene, this.sites] = [scene, sites];
  }

  /** Resolves when all that was drawn so far is finished. */
  async finished(): Promise<void> {
    const { gl } = this;
    const fence = gl.fenceSync(gl.SYNC_GPU_COMMANDS_COMPLETE, 0);
    gl.flush();
    while (fence && gl.getSyncParameter(fence, gl.SYNC_STATUS) === gl.UNSIGNALED) {
      await new Promise((resolve) => setTimeout(resolve, 4));
    }
    gl.deleteSync(fence);
  }

  draw(): void {
    const { gl, camera, scene, sites, relief } = this;
    const canvas = gl.canvas as HTMLCanvasElement;
    const density = Math.min(devicePixelRatio, 2);
    const [width, height] = camera.size.map((side) => Math.max(1, Math.round(side * density)));
    if (canvas.width !== width || canvas.height !== height)
      Object.assign(canvas, { width, height });
    const colors = colorsOf(canvas);
    const at = (name: string) => gl.getUniformLocation(this.program, name);
    const use = (paint: number, color: number[], opacity = 1) => {
      gl.uniform1i(at("paint"), paint);
      gl.uniform4fv(at("color"), [...color, opacity]);
    };
    const layer = (name: (typeof LAYERS)[number], mode: number, shifts = [[0, 0]]) => {
      gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, this.buffers[name]);
      for (const [x, y] of shifts) {
        gl.uniform2f(at("shift"), (2 * x) / width, (2 * y) / height);
        gl.drawElements(mode, scene[name]?.length ?? 0, gl.UNSIGNED_INT, 0);
      }
      gl.uniform2f(at("shift"), 0, 0);
    };

    const [x, y] = camera.centre;
    const count = sites ?? scene.positions.length / 2;
    // Edges and points fade as they crowd, or they would hide the faces.
    const spacing = (2 * camera.scale) / Math.sqrt(count);
    gl.viewport(0, 0, width, height);
    gl.clearColor(colors.paper[0], colors.paper[1], colors.paper[2], 1);
    gl.clear(gl.COLOR_BUFFER_BIT);
    gl.uniform4f(at("centre"), x, y, x - Math.fround(x), y - Math.fround(y));
    gl.uniform2fv(
      at("stretch"),
      camera.size.map((side) => (2 * camera.scale) / side),
    );
    gl.uniform1f(at("relief"), relief * camera.scale * density);
    gl.uniform1f(at("size"), clamp(spacing / 6, 2, 6) * density);

    const plain = sites === undefined ? Paint.Plain : Paint.CellTints;
    const raised = sites === undefined ? Paint.Relief : Paint.CellHeights;
    use(relief ? raised : plain, colors.face);
    layer("faces", gl.TRIANGLES);
    use(Paint.Plain, colors.fault, 0.8);
    layer("faulty", gl.TRIANGLES);
    const ink = relief ? [0.1, 0.14, 0.18] : colors.edge;
    use(
      Paint.Plain,
      ink,
      clamp((spacing * density) / (relief ? 60 : 12), relief ? 0.02 : 0.1, 0.9),
    );
    layer("edges", gl.LINES);
    use(Paint.Plain, colors.segment);
    layer("segments", gl.LINES, BOLD);
    const dots = scene.faces ? clamp((spacing - (relief ? 14 : 6)) / 8, 0, 1) : 1;
    use(Paint.Dots, relief && scene.faces ? ink : colors.point, dots);
    if (dots > 0) gl.drawArrays(gl.POINTS, 0, count);
  }
}

function colorsOf(element: Element) {
  const style = getComputedStyle(element);
  const parts = (hex: string) => [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16) / 255);
  const all = COLORS.map((name) => [name, parts(style.getPropertyValue(`--${name}`).trim())]);
  return Object.fromEntries(all) as Record<(typeof COLORS)[number], number[]>;
}
