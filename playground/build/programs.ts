// The menu's programs, read from the project's examples and tutorial.

import { readdirSync, readFileSync } from "node:fs";
import { extname, join, parse } from "node:path";
import type { MenuEntry } from "../src/program";

/** A program that calls a host's functions, or uses files, cannot run in a browser. */
const NEEDS_HOST = /^\s*userfunc\b|\b_(?:Save|Load)\w+\(/im;

function examples(root: string): MenuEntry[] {
  const folder = join(root, "examples");
  const readme = readFileSync(join(root, "README.md"), "utf8");
  const names = readdirSync(folder).filter((name) => [".es", ".e1p"].includes(extname(name)));
  return names.sort().flatMap((name) => {
    const text = readFileSync(join(folder, name), "utf8");
    const title = parse(name).name.replace(/[-_]/g, " ").replace(/^./, (first) => first.toUpperCase());
    // The numbers with which its own comment or the README runs it, as in "examples/maze.es 18 6".
    const words = new RegExp(`examples/${name}((?: \\d+)+)`).exec(text + readme)?.[1]?.trim() ?? "";
    const group = name.endsWith(".es") ? "Scripts" : "Quests";
    return NEEDS_HOST.test(text) ? [] : [{ group, title, name, text, words, note: "" }];
  });
}

/** Each example of a page, with the paragraph before it. */
function steps(page: string, group: string): MenuEntry[] {
  const found: MenuEntry[] = [];
  let [heading, note, underHeading] = ["", "", 0];
  for (const [block, marker, code = ""] of page.matchAll(/^```(\w*)\n([^]*?)^```$|^#.*$|^(?:(?!```|#).+\n)+/gm)) {
    if (block.startsWith("#")) {
      [heading, note, underHeading] = [block.startsWith("# ") ? "First steps" : block.replace(/^#+ /, ""), "", 0];
    } else if (marker === undefined) {
      note = block.startsWith("|") ? note : block.replace(/\[([^\]]*)\]\([^)]*\)/g, "$1").replace(/\*\*/g, "").replace(/\s+/g, " ").trim();
    } else if ((marker === "eli" || marker === "e1p") && !NEEDS_HOST.test(code)) {
      const title = ++underHeading > 1 ? `${heading} ${underHeading}` : heading;
      const name = title.toLowerCase().replace(/[^\p{L}\d]+/gu, "-") + (marker === "eli" ? ".es" : ".e1p");
      const text = marker === "e1p" || code.includes("#begin") ? code : `#begin;\n${code}#end;\n`;
      found.push({ group, title, name, text, words: "", note });
      note = "";
    }
  }
  return found;
}

export function menu(root: string): MenuEntry[] {
  const page = (name: string): string => readFileSync(join(root, "docs", name), "utf8");
  const all = examples(root);
  return [
    ...all.filter((entry) => entry.group === "Scripts"),
    ...all.filter((entry) => entry.group === "Quests"),
    ...steps(page("tutorial.md"), "Tutorial"),
    ...steps(page("quests.md"), "Writing quests"),
  ];
}
