// The page that `eli export` writes: one game, and nothing else.

import { byId } from "./dom";
import { Engine } from "./engine/client";
import { Game } from "./game/game";
import type { GameSource } from "./program";
import { keep, recall } from "./storage";
import { setUpTheme } from "./theme";

const { title, ...source } = JSON.parse(byId("source").textContent) as GameSource & { title: string };
const key = `playing:${source.name}`;
const game = new Game(new Engine(), byId("game"), (turn) => turn.stop !== "error" && keep(key, turn.save));
const save = recall(key);

document.title = byId("title").textContent = title;
setUpTheme();
void (typeof save === "string" ? game.resume(source, save) : game.start(source));
