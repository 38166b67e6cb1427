import { byId } from "./dom";

/** A row of tabs, worked by pointer or by the arrow keys. Each names its panel in `aria-controls`. */
export class Tabs {
  private readonly tabs: HTMLElement[];

  constructor(list: HTMLElement) {
    this.tabs = [...list.querySelectorAll<HTMLElement>("[role=tab]")];
    for (const tab of this.tabs) {
      tab.addEventListener("click", () => this.select(panelOf(tab)));
      tab.addEventListener("keydown", ({ key }) => {
        const shown = this.tabs.filter((other) => other.offsetParent);
        const step = { ArrowLeft: -1, ArrowRight: 1 }[key];
        const next = step && shown.at((shown.indexOf(tab) + step) % shown.length);
        if (!next) return;
        this.select(panelOf(next));
        next.focus();
      });
    }
  }

  select(panel: string): void {
    for (const tab of this.tabs) {
      const isChosen = panelOf(tab) === panel;
      tab.setAttribute("aria-selected", String(isChosen));
      tab.tabIndex = isChosen ? 0 : -1;
      byId(panelOf(tab)).hidden = !isChosen;
    }
  }
}

function panelOf(tab: HTMLElement): string {
  return tab.getAttribute("aria-controls") ?? "";
}
