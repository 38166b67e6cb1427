import { fromBase64 } from "./bytes";
import { byId, download } from "./dom";
import { gameSource, type Program, stem } from "./program";
import { fill } from "./template";

/** In Base64, and without its engine, which is this page's. */
declare const PLAYER_PAGE: string;

/** Downloads the page that `eli export` would write. */
export function exportGame(program: Program): void {
  const game = JSON.stringify({ ...gameSource(program), title: stem(program) }).replaceAll("<", "\\u003c");
  const page = fill(new TextDecoder().decode(fromBase64(PLAYER_PAGE)), { game, engine: byId("engine").textContent });
  download(`${stem(program)}.html`, "text/html", page);
}
