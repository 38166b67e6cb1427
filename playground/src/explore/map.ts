// Draws a story map: conversations grouped by room, with the answers on the arrows.

import { button, html, svg } from "../dom";
import { startWorker } from "../engine/client";
import type { StoryMap } from "../engine/protocol";
import type { Box, Layout, Sketch } from "./layout";

declare const LAYOUT_WORKER: string;

type Place = StoryMap["places"][number];

const LINE_HEIGHT = 14;
const MAX_LAYOUT_MS = 20_000;

function label(answers: string[]): string[] {
  const lines = answers.map((answer) => ([...answer].length > 26 ? `${[...answer].slice(0, 25).join("")}…` : answer));
  return lines.length > 3 ? [...lines.slice(0, 2), `and ${lines.length - 2} more`] : lines;
}

function sketch({ places, arrows }: StoryMap): Sketch {
  const ruler = html("canvas").getContext("2d");
  const width = (font: string, text: string): number => {
    if (ruler) ruler.font = `${font} ${getComputedStyle(document.body).fontFamily}`;
    return ruler?.measureText(text).width ?? 8 * text.length;
  };
  return {
    places: places.map(({ name, room }) => ({ room, width: Math.max(width("600 13px", name), width("600 11px", room ?? "")) + 28, height: 32 })),
    arrows: arrows.map(({ from, to, answers }) => {
      const lines = label(answers);
      return { from, to, width: Math.max(0, ...lines.map((line) => width("11px", line))), height: lines.length * LINE_HEIGHT };
    }),
  };
}

function layOut(map: StoryMap): Promise<Layout> {
  const worker = startWorker(LAYOUT_WORKER);
  return new Promise<Layout>((resolve, reject) => {
    worker.onmessage = ({ data }: MessageEvent<Layout>) => resolve(data);
    worker.onerror = reject;
    setTimeout(reject, MAX_LAYOUT_MS);
    worker.postMessage(sketch(map));
  }).finally(() => worker.terminate());
}

function rectangle({ x, y, width, height }: Box, rx: number): SVGElement {
  return svg("rect", { x: x - width / 2, y: y - height / 2, width, height, rx });
}

/** A curve from the first point to the last that rounds off those between. */
function curve(points: { x: number; y: number }[]): string {
  const parts = points.map(({ x, y }, index) => {
    const next = points[index + 1];
    if (index === 0) return `M${x},${y}`;
    return next ? `Q${x},${y} ${(x + next.x) / 2},${(y + next.y) / 2}` : `L${x},${y}`;
  });
  return parts.join(" ");
}

function picture(map: StoryMap, layout: Layout, onPlace: (place: Place) => void): SVGSVGElement {
  const head = svg("marker", { id: "head", viewBox: "0 0 8 8", refX: 7, refY: 4, markerWidth: 6, markerHeight: 6, orient: "auto" }, svg("path", { d: "M0,0 8,4 0,8z" }));
  const rooms = layout.rooms.map(([name, box]) =>
    svg("g", { class: "room" }, rectangle(box, 12), svg("text", { x: box.x - box.width / 2 + 10, y: box.y - box.height / 2 + 12 }, name)),
  );
  const arrows = layout.arrows.map(({ points }) => svg("path", { class: "arrow", d: curve(points), "marker-end": "url(#head)" }));
  const labels = layout.arrows.map(({ x, y, height }, index) => {
    const answers = map.arrows[index]?.answers ?? [];
    const lines = label(answers).map((line, row) => svg("text", { x, y: y - height / 2 + (row + 0.5) * LINE_HEIGHT }, line));
    return svg("g", { class: "label" }, svg("title", {}, answers.join("\n")), ...lines);
  });
  const places = map.places.map((place, index) => {
    const box = layout.places[index] as Box;
    const attributes = { class: `place ${place.kind}`, tabindex: 0, role: "button", "aria-label": `${place.name}, ${place.kind}, line ${place.line}` };
    const element = svg("g", attributes, rectangle(box, ["start", "ending"].includes(place.kind) ? 16 : 7), svg("text", { x: box.x, y: box.y }, place.name));
    element.addEventListener("click", () => onPlace(place));
    element.addEventListener("keydown", ({ key }) => key === "Enter" && onPlace(place));
    return element;
  });
  const attributes = { viewBox: `0 0 ${layout.width} ${layout.height}`, role: "group", "aria-label": "Story map" };
  return svg("svg", attributes, head, svg("g", {}, ...rooms), svg("g", {}, ...arrows), svg("g", {}, ...labels), svg("g", {}, ...places));
}

export async function mapElement(map: StoryMap, onPlace: (place: Place) => void): Promise<HTMLElement> {
  const layout = await layOut(map).catch(() => undefined);
  if (!layout) return html("p", { class: "remark" }, "This map is too large to draw here. Use eli explore --map.");
  const drawn = picture(map, layout, onPlace);
  drawn.style.width = `min(100%, ${layout.width}px)`;
  const zoom = (factor: number): void => {
    drawn.style.width = `${Math.max(160, Math.min(3 * layout.width, drawn.getBoundingClientRect().width * factor))}px`;
  };
  const zooms = html(
    "div",
    { class: "zoom" },
    button({ class: "small", "aria-label": "Zoom out" }, () => zoom(1 / 1.4), "−"),
    button({ class: "small", "aria-label": "Zoom in" }, () => zoom(1.4), "+"),
  );
  return html("figure", { class: "map" }, zooms, html("div", { class: "canvas" }, drawn));
}
