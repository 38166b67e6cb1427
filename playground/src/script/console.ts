import { button, html } from "../dom";
import type { Printed } from "../engine/protocol";
import { reportElement } from "../report";

/** More than this makes the page slow to lay out. */
const MAX_LINES = 5000;
const MAX_LENGTH = 200_000;
const MAX_PIECES = 400;

function tail(text: string): string {
  return text.slice(-MAX_LENGTH).split("\n").slice(-MAX_LINES).join("\n");
}

/** What a script writes, and the lines typed for it. */
export class Console {
  private readonly cutNote = html("p", { class: "remark" }, "Earlier output is left out.");
  private readonly lines = html("div", { class: "console" });
  private question?: HTMLElement;

  constructor(private readonly panel: HTMLElement) {}

  clear(): void {
    this.lines.replaceChildren();
    this.panel.replaceChildren(this.lines);
  }

  print(printed: Printed[], isCut: boolean): void {
    const { panel } = this;
    const isAtEnd = panel.scrollHeight - panel.scrollTop - panel.clientHeight < 40;
    if (isCut) this.lines.replaceChildren();
    for (const { kind, text } of printed) {
      const last = this.lines.lastChild;
      if (kind === "report") this.lines.append(reportElement(text));
      else if (kind === "result") this.lines.append(html("div", { class: "result" }, text));
      else if (last instanceof Text) last.appendData(text);
      else this.lines.append(text);
    }
    if (this.trim() || isCut) this.lines.before(this.cutNote);
    if (isAtEnd) panel.scrollTop = panel.scrollHeight;
  }

  remark(text: string, tone = ""): void {
    this.question?.remove();
    this.panel.append(html("p", { class: `remark ${tone}` }, text));
    this.panel.scrollTop = this.panel.scrollHeight;
  }

  /** Gives `onLine` what is typed, or `null` for the end of the input. */
  ask(onLine: (line: string | null) => void): void {
    const field = html("input", { "aria-label": "A line for the script", autocomplete: "off", autocapitalize: "off", placeholder: "Type, then Enter" });
    const give = (line: string | null): void => {
      form.replaceWith(html("span", { class: "typed" }, `${line ?? ""}\n`));
      onLine(line);
    };
    const form = html("form", { class: "question" }, field, button({ class: "small" }, () => give(null), "End of input"));
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      give(field.value);
    });
    this.lines.append((this.question = form));
    field.focus();
  }

  /** Drops the oldest output, and tells whether there was any to drop. */
  private trim(): boolean {
    const whole = this.lines.textContent;
    let excess = whole.length - tail(whole).length;
    const isTooMuch = (): boolean => excess > 0 || this.lines.childNodes.length > MAX_PIECES;
    const wasTooMuch = isTooMuch();
    for (let first = this.lines.firstChild; first && isTooMuch(); first = this.lines.firstChild) {
      const length = first.textContent?.length ?? 0;
      if (first instanceof Text && excess > 0 && length > excess) first.deleteData(0, excess);
      else first.remove();
      excess -= length;
    }
    return wasTooMuch;
  }
}
