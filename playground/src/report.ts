// The engine's reports, in the colours that a terminal gives them.

import { html } from "./dom";

// eslint-disable-next-line no-control-regex -- a colour begins with the escape character
const COLOUR = /\x1b\[([\d;]*)m/;
const CLASSES: Record<string, string> = { "0": "", "": "", "31": "red", "33": "yellow", "34": "blue", "36": "blue", "38;5;115": "green", "38;5;249": "" };

function coloured(text: string): (Node | string)[] {
  const runs: { colour: string; text: string }[] = [];
  let colour = "";
  for (const [index, part] of text.split(COLOUR).entries()) {
    const last = runs.at(-1);
    if (index % 2) colour = CLASSES[part] ?? "faint";
    else if (last?.colour === colour) last.text += part;
    else if (part) runs.push({ colour, text: part });
  }
  return runs.map((run) => (run.colour ? html("span", { class: run.colour }, run.text) : run.text));
}

/** The first line is the message, which may wrap. The drawing below it may not. */
export function reportElement(report: string): HTMLElement {
  const [message = "", ...drawing] = report.trimEnd().split("\n");
  const below = drawing.length > 0 && html("pre", {}, ...coloured(drawing.join("\n")));
  return html("div", { class: "report" }, html("div", {}, ...coloured(message)), below);
}
