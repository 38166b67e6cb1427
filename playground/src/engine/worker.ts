// Runs the module. Each request gets a new instance, so nothing outlives it, not even a crash.
//
// A worker cannot wait for the page without headers that a static page lacks. So when a script asks
// for a line, its run is dropped; once the line is typed it runs again, silently up to that point,
// with the same seed, the same times and the same earlier lines.

import { Outbox } from "./outbox";
import type { FromModule, FromWorker, Outcome, Request, ToWorker } from "./protocol";

interface Exports {
  memory: WebAssembly.Memory;
  inbox(length: number): number;
  serve(): void;
}

/** What a run has learnt from outside. */
interface Past {
  lines: (string | null)[];
  times: number[];
}

class WantsLine extends Error {}

const send = (message: FromWorker): void => postMessage(message);
const outbox = new Outbox(send);
const [encoder, decoder] = [new TextEncoder(), new TextDecoder()];
let giveLine: (line: string | null) => void = () => {};

function sleep(time: number): void {
  const end = performance.now() + time;
  try {
    Atomics.wait(new Int32Array(new WebAssembly.Memory({ initial: 1, maximum: 1, shared: true }).buffer), 0, 0, time);
  } catch {
    while (performance.now() < end);
  }
}

async function attempt(module: WebAssembly.Module, request: Request, past: Past): Promise<Outcome> {
  let [linesRead, timesRead, skipped] = [0, 0, 0];
  let outcome: Outcome | undefined;
  const isRepeating = (): boolean => linesRead < past.lines.length;
  const hand = (text: string): void => {
    const bytes = encoder.encode(text);
    const address = engine.inbox(bytes.length) >>> 0;
    new Uint8Array(engine.memory.buffer, address, bytes.length).set(bytes);
  };
  const instance = await WebAssembly.instantiate(module, {
    eli_clock: {
      steady_ms(): number {
        const now = performance.now();
        outbox.sendIfDue(now);
        return now + skipped;
      },
      epoch_ms: () => (past.times[timesRead++] ??= Date.now()),
      utc_offset_s: (time: number) => -60 * new Date(time).getTimezoneOffset(),
      sleep_ms(time: number): void {
        if (isRepeating()) skipped += time;
        else sleep(time);
      },
    },
    eli_page: {
      post(address: number, length: number): void {
        const message = JSON.parse(decoder.decode(new Uint8Array(engine.memory.buffer, address >>> 0, length))) as FromModule;
        if ("progress" in message) send(message);
        else if (!("printed" in message)) outcome = message;
        else if (!isRepeating()) outbox.add(message.printed);
      },
      ask_for_line(): void {
        if (!isRepeating() && past.lines.at(-1) !== null) throw new WantsLine();
        const line = past.lines[linesRead++] ?? null;
        hand(line === null ? "" : `${line}\n`);
      },
    },
  });
  const engine = instance.exports as unknown as Exports;
  hand(JSON.stringify(request));
  try {
    engine.serve();
  } catch (error) {
    // A panic gives its reason before it traps.
    if (!outcome) throw error;
  } finally {
    outbox.flush();
  }
  return outcome ?? { failure: "The engine gave no reply." };
}

function explain(error: unknown): string {
  const { name, message } = error as Error;
  if (/call stack|recursion/i.test(message)) return "The program nests too deeply for this browser's stack: it exceeded the depth limit.";
  return `The engine stopped, perhaps for lack of memory (${name}: ${message}).`;
}

async function serve(module: WebAssembly.Module, request: Request): Promise<void> {
  const past: Past = { lines: [], times: [] };
  for (;;) {
    try {
      return send(await attempt(module, request, past));
    } catch (error) {
      if (!(error instanceof WantsLine)) return send({ failure: explain(error) });
      send({ wantsLine: true });
      past.lines.push(await new Promise((resolve) => (giveLine = resolve)));
    }
  }
}

onmessage = ({ data }: MessageEvent<ToWorker>) => {
  if ("line" in data) giveLine(data.line);
  else void serve(data.module, data.request);
};
