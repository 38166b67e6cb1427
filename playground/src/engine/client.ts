import { fromBase64, through } from "../bytes";
import { byId } from "../dom";
import type { Calls, FromWorker, Notice, ToWorker } from "./protocol";

declare const ENGINE_WORKER: string;

/** The engine is the last thing in the page, so that all else works while it is still arriving. */
const module = new Promise((loaded) => document.addEventListener("DOMContentLoaded", loaded))
  .then(() => through(new DecompressionStream("gzip"), fromBase64(byId("engine").textContent)))
  .then((bytes) => WebAssembly.compile(bytes));

export class Stopped extends Error {
  constructor() {
    super("Stopped.");
  }
}

export function startWorker(source: string): Worker {
  const address = URL.createObjectURL(new Blob([source], { type: "text/javascript" }));
  const worker = new Worker(address);
  worker.addEventListener("message", () => URL.revokeObjectURL(address), { once: true });
  return worker;
}

/** The engine in a worker of its own. It answers one request at a time, in order. */
export class Engine {
  private worker?: Worker;
  private queue: Promise<unknown> = Promise.resolve();
  private readonly abandon = new Set<(reason: Stopped) => void>();

  /** `onBusy` hears when work begins, and when the last of it ends. */
  constructor(private readonly onBusy: (isBusy: boolean) => void = () => {}) {}

  ask<Call extends keyof Calls>(call: Call, details: Calls[Call][0], onNotice?: (notice: Notice) => void): Promise<Calls[Call][1]> {
    const earlier = this.queue;
    let abandon: (reason: Stopped) => void;
    const reply = new Promise<unknown>((resolve, reject) => {
      this.abandon.add((abandon = reject));
      Promise.all([module, earlier]).then(([module]) => {
        if (!this.abandon.has(reject)) return;
        const worker = (this.worker ??= startWorker(ENGINE_WORKER));
        worker.onerror = () => reject(new Error("The browser could not run the engine."));
        worker.onmessage = ({ data }: MessageEvent<FromWorker>) => {
          if ("reply" in data) resolve(data.reply);
          else if ("failure" in data) reject(new Error(data.failure));
          else onNotice?.(data);
        };
        this.send({ module, request: { call, details } });
      }, reject);
    }).finally(() => {
      this.abandon.delete(abandon);
      this.onBusy(this.abandon.size > 0);
    });
    this.queue = reply.catch(() => {});
    this.onBusy(true);
    return reply as Promise<Calls[Call][1]>;
  }

  /** Answers `_ReadIn`; `null` is the end of the input. */
  giveLine(line: string | null): void {
    this.send({ line });
  }

  /** Ends whatever is under way or waiting, however stuck. Those requests fail with `Stopped`. */
  stop(): void {
    if (this.abandon.size === 0) return;
    if (this.worker) this.worker.onmessage = null;
    this.worker?.terminate();
    this.worker = undefined;
    for (const reject of this.abandon) reject(new Stopped());
    this.abandon.clear();
  }

  private send(message: ToWorker): void {
    this.worker?.postMessage(message);
  }
}
