import { acceptCompletion, closeBrackets, closeBracketsKeymap } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap, indentWithTab } from "@codemirror/commands";
import { bracketMatching, syntaxHighlighting } from "@codemirror/language";
import { type Diagnostic, lintKeymap, openLintPanel } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { EditorState } from "@codemirror/state";
import { EditorView, highlightActiveLine, highlightActiveLineGutter, highlightSpecialChars, keymap, lineNumbers } from "@codemirror/view";
import { tagHighlighter, tags } from "@lezer/highlight";
import { isGame, type Program } from "../program";
import { assistance } from "./assistance";
import { e1p, eli } from "./languages";

/** The classes of styles/editor.css. */
const COLOURS = tagHighlighter([
  { tag: [tags.keyword, tags.meta], class: "keyword" },
  { tag: tags.string, class: "string" },
  { tag: tags.number, class: "number" },
  { tag: tags.comment, class: "comment" },
  { tag: tags.variableName, class: "variable" },
  { tag: tags.function(tags.variableName), class: "function" },
  { tag: [tags.typeName, tags.propertyName], class: "object" },
  { tag: [tags.operator, tags.punctuation], class: "operator" },
]);

export interface EditorEvents {
  onChange: () => void;
  onFindings: (findings: readonly Diagnostic[]) => void;
}

export class Editor {
  private readonly view: EditorView;

  constructor(parent: HTMLElement, private readonly events: EditorEvents) {
    this.view = new EditorView({ parent });
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  /** Undo brings the old text back. */
  set text(text: string) {
    this.view.dispatch({ changes: { from: 0, to: this.view.state.doc.length, insert: text } });
  }

  open(program: Program): void {
    const extensions = [
      lineNumbers(),
      highlightActiveLine(),
      highlightActiveLineGutter(),
      highlightSpecialChars(),
      history(),
      bracketMatching(),
      closeBrackets(),
      isGame(program) ? [e1p, EditorView.lineWrapping] : eli,
      syntaxHighlighting(COLOURS),
      assistance(program.name, this.events.onFindings),
      keymap.of([
        // The page runs the program on this key.
        { key: "Mod-Enter", run: () => true },
        { key: "Tab", run: acceptCompletion },
        indentWithTab,
        ...closeBracketsKeymap,
        ...defaultKeymap,
        ...historyKeymap,
        ...searchKeymap,
        ...lintKeymap,
      ]),
      EditorView.contentAttributes.of({ "aria-label": "Program", "aria-describedby": "keys" }),
      EditorView.updateListener.of((update) => update.docChanged && this.events.onChange()),
    ];
    this.view.setState(EditorState.create({ doc: program.text, extensions }));
    this.view.scrollDOM.scrollTo(0, 0);
  }

  showLine(number: number): void {
    const { doc } = this.view.state;
    const { from } = doc.line(Math.max(1, Math.min(number, doc.lines)));
    this.view.dispatch({ selection: { anchor: from }, effects: EditorView.scrollIntoView(from, { y: "center" }) });
  }

  listFindings(): void {
    openLintPanel(this.view);
  }
}
