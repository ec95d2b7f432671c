// The page's side of the worker.

import script from "worker.js?text";
import type { Progress, Reply, Request } from "./protocol.js";

// A worker from a blob is bound by the page's content security policy, and starts from a file: URL too.
const address = URL.createObjectURL(new Blob([script], { type: "text/javascript" }));

export class Client {
  private worker?: Worker;
  private settle?: (reply?: Reply) => void;

  constructor(private readonly onProgress: (progress: Progress) => void) {}

  get isBusy(): boolean {
    return this.settle !== undefined;
  }

  /** The reply, or nothing if the work is stopped first. */
  run(request: Request): Promise<Reply | undefined> {
    this.stop();
    (this.worker ??= this.start()).postMessage(request);
    return new Promise((resolve) => (this.settle = resolve));
  }

  /** Ends the worker if it is busy: a flag would need shared memory, which static hosts seldom allow. */
  stop(reply?: Reply): void {
    if (!this.isBusy) return;
    this.worker?.terminate();
    this.worker = undefined;
    this.finish(reply);
  }

  private start(): Worker {
    const worker = new Worker(address);
    worker.onmessage = ({ data }: MessageEvent<Progress | Reply>) => {
      if (worker !== this.worker) return;
      if ("doing" in data) this.onProgress(data);
      else this.finish(data);
    };
    worker.onerror = ({ message }) =>
      this.stop({ error: message || "the worker could not start", warnings: [] });
    return worker;
  }

  private finish(reply?: Reply) {
    this.settle?.(reply);
    this.settle = undefined;
  }
}
