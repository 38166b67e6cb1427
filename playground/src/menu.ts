// The programs on offer, and the reader's own changes to each.

import { html } from "./dom";
import type { MenuEntry, Program } from "./program";
import { keep, recall } from "./storage";

declare const MENU: MenuEntry[];

const NEW_SCRIPT = `#begin;
_WriteOut("What is your name? ");
_ReadIn($name);
_WriteOut("Привіт, " $name "!" #endl);
#end;
`;

const NEW_GAME = `conv Door check (true)
  print("You stand before a door.")
  userchoice("Knock.", 1)
  userchoice("Walk away.", 2)
  if (askchoice == 1)
    print("It opens.")
    stop chat
  end if
end conv
`;

export const ENTRIES: [MenuEntry, ...MenuEntry[]] = [
  { group: "Your own", title: "My script", name: "my-script.es", text: NEW_SCRIPT, words: "", note: "" },
  { group: "Your own", title: "My quest", name: "my-quest.e1p", text: NEW_GAME, words: "", note: "" },
  ...MENU,
];

export function entryNamed(name: unknown): MenuEntry | undefined {
  return ENTRIES.find((entry) => entry.name === name);
}

/** The entry that was open last time, or an example to start with. */
export function firstEntry(): MenuEntry {
  return entryNamed(recall("open")) ?? entryNamed("maze.es") ?? ENTRIES[0];
}

export function menuGroups(): HTMLElement[] {
  return [...new Set(ENTRIES.map(({ group }) => group))].map((label) => {
    const entries = ENTRIES.filter(({ group }) => group === label);
    return html("optgroup", { label }, ...entries.map(({ name, title }) => html("option", { value: name }, title)));
  });
}

/** The entry before or after, in the same group. */
export function neighbour(entry: MenuEntry, step: number): MenuEntry | undefined {
  const next = ENTRIES[ENTRIES.indexOf(entry) + step];
  return next?.group === entry.group ? next : undefined;
}

export function isEdited(entry: MenuEntry, { text, words }: Program): boolean {
  return text !== entry.text || words !== entry.words;
}

export function draftOf(entry: MenuEntry): Program {
  const { text, words } = (recall(`draft:${entry.name}`) ?? {}) as Partial<Program>;
  return typeof text === "string" && typeof words === "string" ? { name: entry.name, text, words } : entry;
}

export function keepDraft(entry: MenuEntry, program: Program): void {
  keep("open", entry.name);
  keep(`draft:${entry.name}`, isEdited(entry, program) ? program : null);
}
