// Plays a quest with buttons. The engine keeps nothing between turns: each goes on from the last
// one's save, so undo only has to forget turns.

import { button, html, messageOf, toast } from "../dom";
import { type Engine, Stopped } from "../engine/client";
import { randomSeed, type Turn } from "../engine/protocol";
import type { GameSource } from "../program";
import { passageElement } from "./passages";
import { Saves } from "./saves";

/** Earlier turns are forgotten. */
const MAX_TURNS = 500;

export class Game {
  private source?: GameSource;
  private turns: Turn[] = [];
  private isThinking = false;
  private readonly story = html("div", { class: "story", role: "log" });
  private readonly prompt = html("div", { class: "prompt" });
  private readonly tools = {
    undo: button({ class: "quiet" }, () => this.undo(), "Undo"),
    restart: button({ class: "quiet" }, () => this.source && this.start(this.source), "Restart"),
    save: button({ class: "quiet" }, () => this.save(), "Save"),
    load: button({ class: "quiet" }, () => this.offerSaves(), "Load"),
  };

  /** `onTurn` hears of each turn that the player comes to. */
  constructor(private readonly engine: Engine, private readonly panel: HTMLElement, private readonly onTurn: (turn: Turn) => void = () => {}) {
    panel.addEventListener("keydown", ({ key, ctrlKey, metaKey, altKey }) => {
      if (ctrlKey || metaKey || altKey) return;
      const choices = [...this.prompt.querySelectorAll<HTMLElement>(".choice")];
      const [step, at] = [{ ArrowUp: -1, ArrowDown: 1 }[key], choices.findIndex((it) => it === document.activeElement)];
      if (step && at >= 0) choices[at + step]?.focus();
      if (/^[1-9]$/.test(key)) choices[Number(key) - 1]?.click();
    });
  }

  reset(): void {
    [this.source, this.turns] = [undefined, []];
    this.panel.replaceChildren(html("p", { class: "empty" }, "Run the game to play it here."));
  }

  async start(source: GameSource): Promise<void> {
    this.open(source);
    await this.take(this.engine.ask("start", { game: source, seed: randomSeed() }));
  }

  /** Goes on from a save, or starts anew if that is refused. */
  async resume(source: GameSource, save: string): Promise<void> {
    this.open(source);
    if (!(await this.load(save))) await this.start(source);
  }

  replay(source: GameSource, turns: Turn[]): void {
    this.open(source);
    this.add(turns);
    this.prompt.scrollIntoView({ block: "nearest" });
  }

  private open(source: GameSource): void {
    [this.source, this.turns] = [source, []];
    this.story.replaceChildren();
    this.prompt.replaceChildren();
    const tools = html("div", { class: "game-tools", role: "group", "aria-label": "Game" }, ...Object.values(this.tools));
    this.panel.replaceChildren(tools, html("div", { class: "game-page" }, html("div", { class: "column" }, this.story, this.prompt)));
    this.enableTools();
  }

  private async take(coming: Promise<Turn>): Promise<void> {
    const { turns } = this;
    this.isThinking = true;
    const turn = await coming.catch((error): Turn => {
      const kind = error instanceof Stopped ? "note" : "report";
      return { passages: [{ kind, text: messageOf(error) }], stop: "error", choices: [], save: null };
    });
    // An undo, a load or a new game has come between.
    if (turns === this.turns) this.add([turn]);
  }

  private add(turns: Turn[]): void {
    this.turns = [...this.turns, ...turns].slice(-MAX_TURNS);
    this.story.append(...turns.map((turn) => html("section", {}, ...turn.passages.map(passageElement))));
    while (this.story.children.length > this.turns.length) this.story.firstElementChild?.remove();
    this.ask();
  }

  private ask(): void {
    const turn = this.turns.at(-1);
    if (!turn) return;
    this.isThinking = false;
    const choice = (text: string, index: number): HTMLElement =>
      button({ class: "choice" }, () => this.answer(index), html("kbd", { "aria-hidden": "true" }, String(index + 1)), html("span", {}, text));
    const offered = {
      choice: () => turn.choices.map(choice),
      wait: () => [button({ class: "primary" }, () => this.answer(null), "Continue")],
      end: () => [html("p", { class: "end" }, "The end"), button({}, () => this.tools.restart.click(), "Play again")],
      error: () => [],
    };
    this.prompt.replaceChildren(...offered[turn.stop]());
    this.enableTools();
    (this.prompt.querySelector("button") ?? (this.tools.undo.disabled ? this.tools.restart : this.tools.undo)).focus({ preventScroll: true });
    // As far down as shows the choices, but never past the start of what is new.
    const page = this.panel.querySelector(".game-page");
    page?.scrollTo({ top: (this.story.lastElementChild as HTMLElement).offsetTop - 16 });
    this.onTurn(turn);
  }

  private enableTools(): void {
    this.tools.undo.disabled = this.lastChoice() < 0;
    this.tools.save.disabled = !this.turns.at(-1)?.save;
  }

  private async answer(choice: number | null): Promise<void> {
    const save = this.turns.at(-1)?.save;
    if (this.source && save && !this.isThinking) await this.take(this.engine.ask("answer", { game: this.source, save, choice }));
  }

  private lastChoice(): number {
    return this.turns.slice(0, -1).findLastIndex((turn) => turn.stop === "choice" && turn.save);
  }

  private undo(): void {
    this.engine.stop();
    this.turns = this.turns.slice(0, this.lastChoice() + 1);
    while (this.story.children.length > this.turns.length) this.story.lastElementChild?.remove();
    this.ask();
  }

  private save(): void {
    const save = this.turns.at(-1)?.save;
    if (!this.source || !save) return;
    const passages = this.turns.flatMap((turn) => turn.passages);
    const latest = ["room", "text"].map((kind) => passages.findLast((passage) => passage.kind === kind)?.text.slice(0, 80));
    const isKept = new Saves(this.source.name).add(latest.filter(Boolean).join(": ") || "The start", save);
    toast(isKept ? "Saved in this browser." : "Not saved: this browser's storage is full or turned off.");
  }

  private offerSaves(): void {
    if (this.source) new Saves(this.source.name).choose((save) => void this.load(save));
  }

  /** A save that is refused leaves the game as it is. */
  private async load(save: string): Promise<boolean> {
    const { source } = this;
    if (!source) return false;
    try {
      const turn = await this.engine.ask("load", { game: source, save });
      if (source !== this.source) return true;
      this.open(source);
      this.add([turn]);
      return true;
    } catch (error) {
      toast(`Not loaded: ${messageOf(error)}`);
      return false;
    }
  }
}
