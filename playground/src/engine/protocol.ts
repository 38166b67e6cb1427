// What the page and the module in playground/engine say to each other, as JSON.

import type { GameSource } from "../program";

/** Lines and columns count from 1, and columns are in code points. */
export interface Place {
  line: number;
  column: number;
}

export interface Span {
  start: Place;
  end: Place;
}

export interface Finding {
  span: Span | null;
  severity: "error" | "warning" | "info";
  code: string;
  message: string;
  help: string | null;
  fixes: [Span, string][];
}

export interface Description {
  name: string;
  kind: string;
  signature: string;
  help: string;
}

/** A piece of what a terminal would show. Only a `report` may hold colours. */
export interface Printed {
  kind: "output" | "report" | "result";
  text: string;
}

export interface Passage {
  kind: "text" | "info" | "room" | "object" | "answer" | "note" | "report";
  text: string;
}

/** What a game shows until it next stops. With `save`, it can go on from there. */
export interface Turn {
  passages: Passage[];
  stop: "choice" | "wait" | "end" | "error";
  choices: string[];
  save: string | null;
}

/** An ending or a finding. `replay` is the shortest play that leads to it, if any does. */
export interface Discovery {
  code: string;
  line: number | null;
  message: string;
  answers: number[];
  replay: Turn[];
}

export interface StoryMap {
  places: { name: string; room: string | null; kind: string; line: number }[];
  arrows: { from: number; to: number; answers: string[] }[];
}

export interface Exploration {
  complete: boolean;
  gaps: string[];
  states: number;
  endings: Discovery[];
  findings: Discovery[];
  unlisted: number;
  map: StoryMap;
}

export interface Dump {
  title: string;
  rows: string[];
  has_more: boolean;
}

interface File {
  name: string;
  text: string;
}

/** Each request, with its reply. */
export interface Calls {
  check: [{ file: File }, Finding[]];
  complete: [{ file: File; at: Place }, [Span, Description[]]];
  describe: [{ file: File; at: Place }, [Span, Description] | null];
  run: [{ file: File; arguments: string[]; seed: number; max_depth: number }, { failed: boolean; stacks: Dump[] }];
  start: [{ game: GameSource; seed: number }, Turn];
  load: [{ game: GameSource; save: string }, Turn];
  answer: [{ game: GameSource; save: string; choice: number | null }, Turn];
  explore: [{ game: GameSource }, { found: Exploration } | { refused: Passage[] }];
}

export interface Request {
  call: keyof Calls;
  details: unknown;
}

export type Outcome = { reply: unknown } | { failure: string };
export type FromModule = { printed: Printed } | { progress: number } | Outcome;

export type Notice = { printed: Printed[]; isCut: boolean } | { progress: number } | { wantsLine: true };
export type FromWorker = Notice | Outcome;
export type ToWorker = { module: WebAssembly.Module; request: Request } | { line: string | null };

export function randomSeed(): number {
  return Math.floor(Math.random() * 2 ** 32);
}
