// Colours. They go by the look of each word, so that they keep up with every key and with broken code.

import { StreamLanguage, type StringStream } from "@codemirror/language";

type Rules = [RegExp, string | null][];

function firstMatch(stream: StringStream, rules: Rules): string | null {
  const rule = rules.find(([pattern]) => stream.match(pattern));
  if (!rule) stream.next();
  return rule?.[1] ?? null;
}

const ELI_RULES: Rules = [
  [/^#[\p{L}\d_]+/u, "keyword"],
  [/^\$[\p{L}\d_]+/u, "variableName"],
  [/^&[\p{L}\d_]+|^&(?=\$)/u, "typeName"],
  [/^\.[\p{L}_][\p{L}\d_]*(?=\()|^[_:][\p{L}\d_]+/u, "variableName.function"],
  [/^\.[\p{L}_][\p{L}\d_]*/u, "propertyName"],
  [/^\?[\p{L}\d_]+/u, "meta"],
  [/^(if|else|for|in|while|count|select|when|then|num|sym|property|method)(?![\p{L}\d_'])/u, "keyword"],
  [/^\d+(\.\d+)?(?![\p{L}_])/u, "number"],
  // An apostrophe after a letter is part of the word.
  [/^[\p{L}\d_][\p{L}\d_']*/u, null],
  [/^[-+*/%=<>!&|]/, "operator"],
];

interface EliState {
  quote: string | null;
  /** How many braces the comment under way has opened. */
  comment: number | null;
  isAtStatement: boolean;
}

/** A comment ends at `;`, with a block of its own, or before a `}` that it did not open. */
function comment(stream: StringStream, state: EliState): string {
  while (state.comment !== null && !stream.eol()) {
    const character = stream.next();
    if (character === "{") state.comment++;
    else if (character === ";" && state.comment === 0) state.comment = null;
    else if (character === "}" && state.comment === 0) {
      stream.backUp(1);
      state.comment = null;
    } else if (character === "}" && --state.comment === 0 && !stream.match(/^.*;/, false)) state.comment = null;
  }
  return "comment";
}

export const eli = StreamLanguage.define<EliState>({
  name: "eli",
  startState: () => ({ quote: null, comment: null, isAtStatement: true }),
  token(stream, state) {
    if (state.comment !== null) return comment(stream, state);
    if (state.quote === null) {
      if (stream.eatSpace()) return null;
      if (state.isAtStatement && stream.match("//")) {
        state.comment = 0;
        return comment(stream, state);
      }
      state.isAtStatement = Boolean(stream.eat(/[;{}]/));
      if (state.isAtStatement) return "punctuation";
      state.quote = stream.eat(/["']/) || null;
      if (state.quote === null) return firstMatch(stream, ELI_RULES);
    }
    if (stream.skipTo(state.quote)) {
      stream.next();
      state.quote = null;
    } else {
      stream.skipToEnd();
    }
    return "string";
  },
  languageData: { closeBrackets: { brackets: ["(", "{", '"'] } },
});

const E1P_KEYWORDS =
  "add all array at attr attribute begin by call changeinternals check choice const conv conversation copy def define del delete disable else " +
  "enable end enter error event exit extern external flag for get head if imm immed immediately index initial internal keep last lazy leave list " +
  "method next not and or object of on once one phrase ref repeat replace return rewind room section set stop chat string switch tail throw timer userfunc when";
const E1P_ACTIONS = "print printphrase chinfo choiceinfo userch userchoice askch askchoice wait clear solve str";

function anyOf(words: string): RegExp {
  return new RegExp(`^(${words.replaceAll(" ", "|")})(?![\\p{L}\\d_])`, "iu");
}

const E1P_RULES: Rules = [
  [/^\/\/.*/, "comment"],
  [/^["“”](\\.|[^"“”\\])*["“”]?/, "string"],
  [/^(#include|!!)/i, "meta"],
  [anyOf(E1P_ACTIONS), "variableName.function"],
  [anyOf(E1P_KEYWORDS), "keyword"],
  [anyOf("true false this \\d+"), "number"],
  [/^\.[\p{L}_][\p{L}\d_]*/u, "propertyName"],
  [/^\p{Lu}[\p{L}\d_]*/u, "typeName"],
  [/^[\p{L}\d_]+/u, "variableName"],
  [/^[-+*/%=<>!&|]/, "operator"],
];

export const e1p = StreamLanguage.define<{ isInComment: boolean }>({
  name: "e1p",
  startState: () => ({ isInComment: false }),
  token(stream, state) {
    if (!state.isInComment && !stream.match("/*")) return stream.eatSpace() ? null : firstMatch(stream, E1P_RULES);
    state.isInComment = !stream.match(/^.*?\*\//);
    if (state.isInComment) stream.skipToEnd();
    return "comment";
  },
  languageData: { commentTokens: { line: "//" }, closeBrackets: { brackets: ["(", '"'] } },
});
