import { html, withCode } from "../dom";
import type { Passage } from "../engine/protocol";
import { reportElement } from "../report";

export function passageElement({ kind, text }: Passage): HTMLElement {
  if (kind === "report") return reportElement(text);
  if (kind === "room") return html("h3", { class: "room" }, text);
  return html("p", { class: kind }, ...(kind === "note" ? withCode(text) : [text.trim()]));
}
