// A game's saves, kept in the browser. Each holds what `eli run --save` writes.

import { button, download, html } from "../dom";
import { keep, recall } from "../storage";

interface Saved {
  label: string;
  time: number;
  save: string;
}

function isSaved(value: unknown): value is Saved {
  const { label, time, save } = (value ?? {}) as Partial<Saved>;
  return typeof label === "string" && typeof time === "number" && typeof save === "string";
}

export class Saves {
  private readonly key: string;

  constructor(private readonly game: string) {
    this.key = `saves:${game}`;
  }

  /** Tells whether the browser kept it. */
  add(label: string, save: string): boolean {
    return keep(this.key, [{ label, time: Date.now(), save }, ...this.all()]);
  }

  /** Shows the saves, and gives `onPick` the one chosen. */
  choose(onPick: (save: string) => void): void {
    const pick = (save: string): void => {
      dialog.close();
      onPick(save);
    };
    const file = html("input", { type: "file", hidden: "" });
    file.addEventListener("change", () => void file.files?.[0]?.text().then(pick));
    const close = button({}, () => dialog.close(), "Close");
    const row = (saved: Saved): HTMLElement => {
      const when = new Date(saved.time).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
      const remove = (): void => {
        keep(this.key, this.all().filter(({ time }) => time !== saved.time));
        item.remove();
        close.focus();
      };
      const item = html(
        "li",
        {},
        button({ class: "pick" }, () => pick(saved.save), html("strong", {}, saved.label), html("small", {}, when)),
        button({ class: "quiet small" }, () => download(`${this.game}.save.json`, "application/json", saved.save), "Download"),
        button({ class: "quiet small" }, remove, "Delete"),
      );
      return item;
    };
    const dialog = html(
      "dialog",
      { "aria-label": "Saved games" },
      html("h2", {}, "Saved games"),
      html("ul", { class: "saves" }, ...this.all().map(row)),
      html("footer", {}, file, button({}, () => file.click(), "Open a file…"), close),
    );
    dialog.addEventListener("close", () => dialog.remove());
    document.body.append(dialog);
    dialog.showModal();
  }

  private all(): Saved[] {
    const kept = recall(this.key);
    return Array.isArray(kept) ? kept.filter(isSaved) : [];
  }
}
