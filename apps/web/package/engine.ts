// Calls the jobs of a WebAssembly module. `wasm/host` is the other side.

export type Inputs = Record<string, ArrayLike<number> | string | number | boolean | undefined>;

/** By the numbers that `wasm/host` gives them. One more stands for text. */
const KINDS = [Uint8Array, Uint32Array, Int32Array, Float64Array];

/** An instance's memory cannot shrink, so one that has grown past this is let go. */
const MOST_KEPT = 256 << 20;

const encoder = new TextEncoder();
const decoder = new TextDecoder();

export class Engine {
  onProgress?: (doing: string, share: number) => void;
  private module?: WebAssembly.Module;
  private exports?: WebAssembly.Exports;
  private inputs: Inputs = {};
  private outputs: Record<string, unknown> = {};

  constructor(
    private readonly bytes: Uint8Array<ArrayBuffer>,
    private readonly mostKept = MOST_KEPT,
  ) {}

  /** Whether the next call finds the module's memory as the last one left it. */
  get isRunning(): boolean {
    return this.exports !== undefined;
  }

  /** Runs a job, and returns what it gave: copies, which the caller owns. */
  call<Outputs>(job: string, inputs: Inputs): Outputs {
    const exports = (this.exports ??= this.instantiate());
    const outputs: Record<string, unknown> = (this.outputs = {});
    this.inputs = inputs;
    try {
      (exports[job] as () => void)();
      if (this.memory().byteLength > this.mostKept) this.exports = undefined;
    } catch (cause) {
      // Nothing was unwound, so the stack and the heap are beyond use.
      this.exports = undefined;
      if (!(cause instanceof WebAssembly.RuntimeError)) throw cause;
      throw new Error("the work was cut short, most likely for lack of memory", { cause });
    } finally {
      this.inputs = {};
      this.outputs = {};
    }
    if (typeof outputs.error === "string") throw new Error(outputs.error);
    return outputs as Outputs;
  }

  private instantiate(): WebAssembly.Exports {
    // Addresses and lengths arrive signed.
    const view = (kind: number, at: number, length: number) =>
      new (KINDS[kind] ?? Uint8Array)(this.memory(), at >>> 0, length >>> 0);
    const text = (at: number, length: number) => decoder.decode(view(0, at, length));
    const input = (at: number, length: number) => {
      const value = this.inputs[text(at, length)];
      if (typeof value === "string") return encoder.encode(value);
      return typeof value === "object" || value === undefined ? value : [Number(value)];
    };
    const host = {
      length: (name: number, nameLength: number) => input(name, nameLength)?.length ?? -1,
      take: (name: number, nameLength: number, kind: number, to: number, length: number) => {
        const items = input(name, nameLength);
        if (items?.length !== length >>> 0) throw new RangeError("an array changed its length");
        view(kind, to, length).set(items);
      },
      give: (name: number, nameLength: number, kind: number, from: number, length: number) => {
        this.outputs[text(name, nameLength)] =
          kind < KINDS.length ? view(kind, from, length).slice() : text(from, length);
      },
      progress: (doing: number, length: number, share: number) =>
        this.onProgress?.(text(doing, length), share),
    };
    this.module ??= new WebAssembly.Module(this.bytes);
    return new WebAssembly.Instance(this.module, { host }).exports;
  }

  private memory(): ArrayBuffer {
    return (this.exports?.memory as WebAssembly.Memory).buffer;
  }
}
