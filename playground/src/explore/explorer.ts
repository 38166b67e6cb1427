import { button, count, html, messageOf, withCode } from "../dom";
import type { Engine } from "../engine/client";
import type { Discovery, Exploration, Turn } from "../engine/protocol";
import { passageElement } from "../game/passages";
import type { GameSource } from "../program";
import { mapElement } from "./map";

export interface ExplorerEvents {
  onLine: (line: number) => void;
  onReplay: (game: GameSource, turns: Turn[]) => void;
}

function verdict({ complete, gaps, states, endings, findings, unlisted }: Exploration): HTMLElement {
  const problems = findings.filter(({ code }) => code !== "never-run").length;
  const [tone, title] =
    problems > 0 ? ["bad", `${count(problems, "problem")} found`]
    : complete ? ["good", "Every play can reach an ending"]
    : ["unsure", "No problem found, but the search is incomplete"];
  const extent = `${count(states, "state")} explored, ${count(endings.length, "ending")} reached.${unlisted > 0 ? ` ${unlisted} more are not listed.` : ""}`;
  return html("div", { class: `verdict ${tone}` }, html("strong", {}, title), html("p", {}, extent), ...gaps.map((gap) => html("p", {}, ...withCode(`Incomplete: ${gap}`))));
}

/** Plays a game every way, and shows its endings, its findings and its map. */
export class Explorer {
  private latest?: GameSource;

  constructor(private readonly engine: Engine, private readonly panel: HTMLElement, private readonly events: ExplorerEvents) {}

  reset(): void {
    this.latest = undefined;
    this.panel.replaceChildren(html("p", { class: "empty" }, "Explore plays every answer and every outcome of chance, to find the endings and dead ends."));
  }

  async explore(game: GameSource): Promise<void> {
    this.latest = game;
    const progress = html("p", { class: "empty" }, "Exploring…");
    this.panel.replaceChildren(progress);
    try {
      const reply = await this.engine.ask("explore", { game }, (notice) => {
        if ("progress" in notice) progress.textContent = `Exploring: ${count(notice.progress, "state")}…`;
      });
      if (this.latest !== game) return;
      if ("refused" in reply) return this.panel.replaceChildren(...reply.refused.map(passageElement));
      const { found } = reply;
      const drawing = html("p", { class: "remark" }, "Drawing…");
      const lists = [...this.list("Findings", game, found.findings), ...this.list("Endings", game, found.endings)];
      this.panel.replaceChildren(verdict(found), ...lists, html("h2", {}, "Map"), drawing);
      drawing.replaceWith(await mapElement(found.map, ({ line }) => this.events.onLine(line)));
    } catch (error) {
      progress.textContent = messageOf(error);
    }
  }

  private list(title: string, game: GameSource, discoveries: Discovery[]): HTMLElement[] {
    const row = ({ code, line, message, answers, replay }: Discovery): HTMLElement => {
      const show = (): void => {
        if (line !== null) this.events.onLine(line);
        if (replay.length > 0) this.events.onReplay(game, replay);
      };
      const details = [line !== null && `Line ${line}`, answers.length > 0 && `answers ${answers.join(", ")}`].filter(Boolean).join(" · ");
      const words = html("span", { class: "words" }, html("span", {}, ...withCode(message)), html("small", {}, details));
      const action = html("span", { class: "action" }, replay.length > 0 ? "Replay" : "Show");
      return html("li", {}, button({ class: "discovery" }, show, html("span", { class: `badge ${code}` }, code), words, action));
    };
    return discoveries.length > 0 ? [html("h2", {}, title), html("ul", { "aria-label": title }, ...discoveries.map(row))] : [];
  }
}
