// The playground: joins the menu, the editor and the panels.

import type { Diagnostic } from "@codemirror/lint";
import { byId, count, html, toast, withCode } from "./dom";
import { Editor } from "./editor/editor";
import { Engine } from "./engine/client";
import { Explorer } from "./explore/explorer";
import { exportGame } from "./export";
import { Game } from "./game/game";
import { fromFragment, toFragment } from "./link";
import { draftOf, entryNamed, firstEntry, isEdited, keepDraft, menuGroups, neighbour } from "./menu";
import { gameSource, isGame, type MenuEntry, type Program } from "./program";
import { Runner } from "./script/runner";
import { Tabs } from "./tabs";
import { setUpTheme } from "./theme";

const menu = byId<HTMLSelectElement>("menu");
const words = byId<HTMLInputElement>("words");
const linkOption = html("option", { value: "" }, "From the link");
const tabs = new Tabs(byId("tabs"));
const editor = new Editor(byId("editor"), { onChange: remember, onFindings: countFindings });
const engine = new Engine((isBusy) => (byId<HTMLButtonElement>("stop").disabled = !isBusy));
const runner = new Runner(engine, byId("output"), byId("stacks"));
const game = new Game(engine, byId("game"));
const explorer = new Explorer(engine, byId("exploration"), {
  onLine: (line) => editor.showLine(line),
  onReplay(source, turns) {
    tabs.select("game");
    game.replay(source, turns);
  },
});

let name = "";
/** A program that came in a link has none. */
let entry: MenuEntry | undefined;

function program(): Program {
  return { name, text: editor.text, words: words.value };
}

function open(opened: Program, from?: MenuEntry): void {
  engine.stop();
  [name, entry, words.value] = [opened.name, from, opened.words];
  if (from) linkOption.remove();
  else menu.prepend(linkOption);
  menu.value = from?.name ?? "";
  document.body.dataset.kind = isGame(opened) ? "game" : "script";
  byId("name").textContent = name;
  byId("words-label").textContent = isGame(opened) ? "Flags" : "Arguments";
  words.placeholder = isGame(opened) ? "Name=value" : "none";
  byId("lesson").hidden = !from || !["Tutorial", "Writing quests"].includes(from.group);
  byId("note").replaceChildren(...withCode(from?.note || from?.title || ""));
  byId<HTMLButtonElement>("previous").disabled = !from || !neighbour(from, -1);
  byId<HTMLButtonElement>("next").disabled = !from || !neighbour(from, 1);
  byId("findings").hidden = true;
  editor.open(opened);
  for (const panel of [runner, game, explorer]) panel.reset();
  tabs.select(isGame(opened) ? "game" : "output");
  byId("revert").hidden = true;
  if (from) remember();
}

function openEntry(chosen: MenuEntry | undefined): void {
  if (!chosen) return;
  // A new step of the history, so that Back leads to the link's program.
  if (location.hash) history.pushState(null, "", location.href.split("#")[0]);
  open(draftOf(chosen), chosen);
}

/** A link's program is only shown. It runs when the reader says so. */
async function openAddress(): Promise<void> {
  const linked = await fromFragment(location.hash).catch(() => toast("This link is damaged, or its program is too large."));
  const first = firstEntry();
  if (linked) open(linked);
  else open(draftOf(first), first);
}

/** Changes outlast a reload: in the browser's storage, or in the link that the program came from. */
function remember(): void {
  if (entry) {
    keepDraft(entry, program());
    byId("revert").hidden = !isEdited(entry, program());
    if (location.hash) history.replaceState(null, "", location.href.split("#")[0]);
  } else {
    const { text } = editor;
    void toFragment(program()).then((fragment) => !entry && text === editor.text && history.replaceState(null, "", fragment));
  }
}

function countFindings(findings: readonly Diagnostic[]): void {
  const errors = findings.filter(({ severity }) => severity === "error").length;
  const counts = [errors > 0 && count(errors, "error"), findings.length > errors && count(findings.length - errors, "warning")];
  const element = byId("findings");
  element.textContent = counts.filter(Boolean).join(", ") || "No findings";
  element.dataset.tone = errors > 0 ? "bad" : findings.length > 0 ? "unsure" : "good";
  element.hidden = false;
}

function begin(panel: string): void {
  engine.stop();
  tabs.select(panel);
  byId("results").scrollIntoView({ block: "nearest" });
}

function run(): void {
  begin(isGame(program()) ? "game" : "output");
  void (isGame(program()) ? game.start(gameSource(program())) : runner.run(program()));
}

function explore(): void {
  begin("exploration");
  void explorer.explore(gameSource(program()));
}

async function share(): Promise<void> {
  history.replaceState(null, "", await toFragment(program()));
  try {
    await navigator.clipboard.writeText(location.href);
    toast("Link copied. It holds the whole program.");
  } catch {
    toast("The link is in the address bar. It holds the whole program.");
  }
}

function revert(): void {
  if (entry) [words.value, editor.text] = [entry.words, entry.text];
}

const ACTIONS: Record<string, () => unknown> = {
  run,
  explore,
  share,
  revert,
  stop: () => engine.stop(),
  export: () => exportGame(program()),
  findings: () => editor.listFindings(),
  previous: () => openEntry(entry && neighbour(entry, -1)),
  next: () => openEntry(entry && neighbour(entry, 1)),
};
for (const [id, action] of Object.entries(ACTIONS)) byId(id).addEventListener("click", () => action());

menu.append(...menuGroups());
menu.addEventListener("change", () => openEntry(entryNamed(menu.value)));
words.addEventListener("input", remember);
addEventListener("hashchange", () => void openAddress());
addEventListener("keydown", (event) => {
  if (!event.ctrlKey && !event.metaKey) return;
  if (event.key === "Enter") run();
  else if (event.key === ".") engine.stop();
  else return;
  event.preventDefault();
});
setUpTheme();
void openAddress();
