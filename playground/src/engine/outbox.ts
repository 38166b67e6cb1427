import type { Notice, Printed } from "./protocol";

const INTERVAL_MS = 80;
const MAX_LENGTH = 100_000;
const MAX_PIECES = 200;

/** Gathers output, and keeps only the newest of a flood, so that the page has time to answer Stop. */
export class Outbox {
  private printed: Printed[] = [];
  private length = 0;
  private isCut = false;
  private sentAt = -Infinity;

  constructor(private readonly send: (notice: Notice) => void) {}

  add(piece: Printed): void {
    const last = this.printed.at(-1);
    if (last?.kind === "output" && piece.kind === "output") last.text += piece.text;
    else this.printed.push(piece);
    this.length += piece.text.length;
    if (this.length > 2 * MAX_LENGTH || this.printed.length > 2 * MAX_PIECES) this.trim();
  }

  sendIfDue(now: number): void {
    if (now - this.sentAt >= INTERVAL_MS) this.flush();
  }

  flush(): void {
    if (this.printed.length === 0) return;
    this.send({ printed: this.printed, isCut: this.isCut });
    [this.printed, this.length, this.isCut, this.sentAt] = [[], 0, false, performance.now()];
  }

  private trim(): void {
    const kept: Printed[] = [];
    this.length = 0;
    for (const { kind, text } of this.printed.slice(-MAX_PIECES).reverse()) {
      if (this.length === MAX_LENGTH) break;
      const end = text.slice(this.length - MAX_LENGTH);
      kept.unshift({ kind, text: end });
      this.length += end.length;
    }
    [this.printed, this.isCut] = [kept, true];
  }
}
