export interface Program {
  /** A file's name. Its extension tells the language. */
  name: string;
  text: string;
  /** A script's arguments, or a game's external flags as NAME=VALUE. */
  words: string;
}

export interface MenuEntry extends Program {
  group: string;
  title: string;
  /** What the tutorial says about it, with `code` between backticks. */
  note: string;
}

export function isGame(program: Program): boolean {
  return /\.(e1p|a)$/i.test(program.name);
}

export function stem(program: Program): string {
  return program.name.replace(/\.\w+$/, "");
}

/** Splits at spaces, but not between double quotes. */
export function splitWords(words: string): string[] {
  return (words.match(/(?:"[^"]*"|\S)+/g) ?? []).map((word) => word.replaceAll('"', ""));
}

/** What the engine needs to load a game. It is also what an exported page holds. */
export interface GameSource {
  name: string;
  text: string;
  flags: string[];
}

export function gameSource(program: Program): GameSource {
  return { name: program.name, text: program.text, flags: splitWords(program.words) };
}
