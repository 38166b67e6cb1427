// The grammars, run by the engine that VS Code runs them with.

import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { test } from "node:test";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";

await oniguruma.loadWASM(readFileSync("node_modules/vscode-oniguruma/release/onig.wasm"));
const registry = new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  loadGrammar: async (scope) => JSON.parse(readFileSync(`syntaxes/${scope.split(".")[1]}.json`, "utf8")),
});
const eli = await registry.loadGrammar("source.eli");
const e1p = await registry.loadGrammar("source.e1p");

/** The innermost scope of each UTF-16 unit, and how many rules are still open at the end. */
function scan(grammar, text) {
  const scopes = [];
  let state = textmate.INITIAL;
  for (const line of text.split("\n")) {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    for (let at = 0; at <= line.length; at++) {
      scopes.push(tokens.findLast((token) => token.startIndex <= at).scopes.at(-1));
    }
    state = ruleStack;
  }
  return { scopes, open: state.depth - 1 };
}

/** Each of `wanted` is a piece of the text, in order, and how the scope of all of it begins. */
function colours(grammar, text, ...wanted) {
  const { scopes } = scan(grammar, text);
  let from = 0;
  for (const [piece, scope] of wanted) {
    const start = text.indexOf(piece, from);
    assert.notEqual(start, -1, piece);
    from = start + piece.length;
    const found = [...new Set(scopes.slice(start, from))];
    assert.ok(found.every((it) => it.startsWith(scope)), `${piece} is ${found.join()}, not ${scope}`);
  }
}

test("an ELI comment ends at a semicolon, and not at the end of its line", () => {
  colours(eli, "// one; $a = 1;", ["// one;", "comment"], ["$a", "variable"]);
  colours(eli, '// it\'s "one\n$a = 1; $b = 2;', ["$a = 1;", "comment"], ["$b", "variable"]);
});

test("an ELI comment takes a block in, and leaves its own block's brace out", () => {
  colours(eli, "//if ($a) { $b = 1;\n}\n$c = 2;", ["$b = 1;\n}", "comment"], ["$c", "variable"]);
  colours(eli, "// a {b} c; $d = 1;", [" c;", "comment"], ["$d", "variable"]);
  colours(eli, "if (1) { // none } $a = 1;", ["none", "comment"], ["}", "punctuation"], ["$a", "variable"]);
});

test("an ELI comment begins only where a statement would", () => {
  colours(eli, "$url = http://host; $b = 2;", ["host", "source"], ["$b", "variable"]);
  colours(eli, "if (1) { }\n// why;\nelse { }", ["why", "comment"], ["else", "keyword.control"]);
});

test("ELI constants have no escapes, span lines, and do not open at an apostrophe", () => {
  colours(eli, '$a = "C:\\" $b "x; // {\n$c";', ["C:\\", "string"], ["$b", "variable"], ["x; // {\n$c", "string"]);
  colours(eli, "$a = м'яч $b 'c';", ["яч", "source"], ["$b", "variable"], ["'c'", "string"]);
});

test("each kind of ELI name has its colour", () => {
  colours(
    eli,
    "#class Кіт : Pet { #public method Їсти($n) { &$this.Вага = num ?d + 1.5; :P(_int(&l.Get(0).Hp) #endl); } }",
    ["#class", "storage"], ["Кіт", "entity.name.type"], ["Pet", "entity.other"], ["Їсти", "entity.name.function"],
    ["$n", "variable.other"], ["$this", "variable.language"], ["Вага", "variable.other.property"], ["num", "storage"],
    ["?d", "constant.other"], ["1.5", "constant.numeric"], [":P", "entity.name.function"], ["_int", "support.function"],
    ["&l", "variable.other.object"], ["Get", "entity.name.function"], ["Hp", "variable.other.property"], ["#endl", "constant.language"],
  );
  colours(eli, "for ($k, $v in &m) { #break; _WriteOut(if hit_points); }",
    ["for", "keyword"], ["in", "keyword"], ["#break", "keyword"], ["if hit_points", "source"]);
});

test("E1P comments end with their line, and keywords ignore case", () => {
  colours(e1p, '// a; b\nDEF Flag x = 1 /* c\nd */ Print(“e\\" // f”) Lamp.Fuel',
    ["// a; b", "comment"], ["DEF", "storage"], ["1", "constant.numeric"], ["d */", "comment"], ["Print", "support.function"],
    ['\\"', "constant.character"], ["// f", "string"], ["Fuel", "variable.other.property"]);
  colours(e1p, 'print("open\nwait', ["open", "string"], ["wait", "support"]);
  colours(e1p, "UserFunc F(int a)\n if (a) return;\nend userfunc\nphrase P", ["if (a)", "meta.embedded"], ["P", "entity.name.function"]);
});

test("every example and benchmark ends with nothing open", () => {
  for (const folder of ["../../examples", "../../benches"]) {
    for (const name of readdirSync(folder).filter((it) => /\.(es|e1p)$/.test(it))) {
      const text = readFileSync(`${folder}/${name}`, "utf8");
      assert.equal(scan(name.endsWith(".es") ? eli : e1p, text).open, 0, name);
    }
  }
});
