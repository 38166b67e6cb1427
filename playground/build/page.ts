// Makes the playground and the player, each one file that holds its script, styles and engine.

import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { gzipSync } from "node:zlib";
import { gzipAsync } from "@gfx/zopfli";
import { buildSync } from "esbuild";
import { fill } from "../src/template";
import { menu } from "./programs";

const here = resolve(import.meta.dirname, "..");
const root = resolve(here, "..");

function bundle(entry: string, constants: Record<string, unknown> = {}): string {
  const define = Object.fromEntries(Object.entries(constants).map(([name, value]) => [name, JSON.stringify(value)]));
  const options = { bundle: true, minify: true, write: false, charset: "utf8", legalComments: "eof" } as const;
  const [output] = buildSync({ ...options, entryPoints: [join(here, "src", entry)], define }).outputFiles;
  return output?.text ?? "";
}

/** A page that still lacks its engine. */
function page(name: string, constants: Record<string, unknown>): string {
  // Within a script, this opening would change where the browser takes the script to end.
  const script = bundle(`${name}.ts`, constants).replaceAll("<!--", "\\x3c!--");
  const hash = createHash("sha256").update(script).digest("base64");
  const policy = [
    "default-src 'none'",
    `script-src 'sha256-${hash}' 'wasm-unsafe-eval'`,
    "worker-src blob:",
    "style-src 'unsafe-inline'",
    "img-src data:",
    "base-uri 'none'",
    "form-action 'none'",
  ].join("; ");
  const template = readFileSync(join(here, "src", `${name}.html`), "utf8");
  return fill(template, { policy, style: bundle(`styles/${name}.css`), script });
}

/** Leaves a file alone if it is the same, since a newer player makes cargo build the command again. */
function write(path: string, text: string): void {
  if (!existsSync(path) || readFileSync(path, "utf8") !== text) writeFileSync(path, text);
  const sizes = [Buffer.byteLength(text), gzipSync(text, { level: 9 }).length].map((bytes) => Math.ceil(bytes / 1000));
  console.log(`${path}: ${sizes[0]} kB, ${sizes[1]} kB with gzip`);
}

const wasm = readFileSync(resolve(root, process.env.CARGO_TARGET_DIR ?? "target", "wasm/eli.wasm"));
// Zopfli writes the same format as zlib, some 4% smaller.
const engine = Buffer.from(await gzipAsync(wasm, { numiterations: 2, blocksplittingmax: 0 })).toString("base64");
const ENGINE_WORKER = bundle("engine/worker.ts");
const player = page("player", { ENGINE_WORKER });
const playground = page("playground", {
  ENGINE_WORKER,
  LAYOUT_WORKER: bundle("explore/layout.ts"),
  MENU: menu(root),
  PLAYER_PAGE: Buffer.from(player).toString("base64"),
});

mkdirSync(join(here, "dist"), { recursive: true });
write(join(here, "dist/index.html"), fill(playground, { engine }));
write(join(here, "embedded/player.html"), fill(player, { engine }));
