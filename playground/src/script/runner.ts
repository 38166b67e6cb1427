import { html, messageOf } from "../dom";
import { type Engine, Stopped } from "../engine/client";
import { type Dump, randomSeed } from "../engine/protocol";
import { type Program, splitWords } from "../program";
import { Console } from "./console";

/** A browser gives a worker a small stack, and no way to grow it. A quest's calls do not use that. */
const MAX_DEPTH = 200;

function stackElement({ title, rows, has_more }: Dump): HTMLElement {
  const items = rows.map((row) => html("li", {}, row));
  const size = `${rows.length}${has_more ? "+" : ""}`;
  const summary = html("summary", {}, title, html("span", { class: "badge" }, size));
  const element = html("details", { class: "stack" }, summary, html("ol", { start: "0" }, ...items));
  element.open = rows.length > 0 && ["Variables", "Objects"].includes(title);
  return element;
}

/** Runs scripts, and shows their output and what they leave on the stacks. */
export class Runner {
  private readonly console: Console;
  private latest?: object;

  constructor(private readonly engine: Engine, private readonly output: HTMLElement, private readonly stacks: HTMLElement) {
    this.console = new Console(output);
  }

  reset(): void {
    this.latest = undefined;
    this.output.replaceChildren(html("p", { class: "empty" }, "Run the script, and its output appears here."));
    this.stacks.replaceChildren(html("p", { class: "empty" }, "After a run, its variables, objects and classes appear here."));
  }

  async run({ name, text, words }: Program): Promise<void> {
    this.reset();
    this.console.clear();
    const run = (this.latest = {});
    let began = performance.now();
    try {
      const details = { file: { name, text }, arguments: splitWords(words), seed: randomSeed(), max_depth: MAX_DEPTH };
      const { failed, stacks } = await this.engine.ask("run", details, (notice) => {
        if ("printed" in notice) this.console.print(notice.printed, notice.isCut);
        if (!("wantsLine" in notice)) return;
        this.console.ask((line) => {
          began = performance.now();
          this.engine.giveLine(line);
        });
      });
      const seconds = ((performance.now() - began) / 1000).toFixed(2);
      this.console.remark(`${failed ? "Failed after" : "Finished in"} ${seconds} s`, failed ? "bad" : "good");
      this.stacks.replaceChildren(...stacks.map(stackElement));
    } catch (error) {
      if (this.latest === run) this.console.remark(messageOf(error), error instanceof Stopped ? "" : "bad");
    }
  }
}
