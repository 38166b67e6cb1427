// Findings, completion and hover, from the library's analysis.

import { autocompletion, type CompletionContext, type CompletionResult } from "@codemirror/autocomplete";
import { type Diagnostic, linter } from "@codemirror/lint";
import type { Extension, Text } from "@codemirror/state";
import { type EditorView, hoverTooltip, type Tooltip } from "@codemirror/view";
import { html, messageOf, withCode } from "../dom";
import { Engine } from "../engine/client";
import type { Description, Finding, Place, Span } from "../engine/protocol";

/** Apart from the one that runs programs, so that help goes on during a run. */
const engine = new Engine();

function placeOf(text: Text, offset: number): Place {
  const line = text.lineAt(offset);
  return { line: line.number, column: [...line.text.slice(0, offset - line.from)].length + 1 };
}

function offsetOf(text: Text, place: Place): number {
  const line = text.line(Math.min(place.line, text.lines));
  return line.from + [...line.text].slice(0, place.column - 1).join("").length;
}

function rangeOf(text: Text, span: Span | null): { from: number; to: number } {
  return span ? { from: offsetOf(text, span.start), to: offsetOf(text, span.end) } : { from: 0, to: 0 };
}

function diagnostic(text: Text, { span, severity, code, message, help, fixes }: Finding): Diagnostic {
  const range = rangeOf(text, span);
  return {
    ...range,
    severity,
    message,
    source: code,
    renderMessage: () => html("span", {}, ...withCode(message), help && html("span", { class: "help" }, ...withCode(help))),
    actions: fixes.map(([replaced, insert]) => ({
      name: insert.trim() ? `Write ${insert.trim()}` : "Remove",
      apply(view: EditorView, movedTo: number): void {
        const { from, to } = rangeOf(text, replaced);
        const shift = movedTo - range.from;
        view.dispatch({ changes: { from: from + shift, to: to + shift, insert } });
      },
    })),
  };
}

function card({ signature, help }: Description): HTMLElement {
  return html("div", { class: "description" }, html("code", {}, signature), help && html("p", {}, ...withCode(help)));
}

/** `name` is the program's file name, which tells the engine the language. */
export function assistance(name: string, onFindings: (findings: readonly Diagnostic[]) => void): Extension {
  const file = (doc: Text): { name: string; text: string } => ({ name, text: doc.toString() });

  async function check(view: EditorView): Promise<Diagnostic[]> {
    const { doc } = view.state;
    const found = await engine.ask("check", { file: file(doc) }).then(
      (findings) => findings.map((finding) => diagnostic(doc, finding)),
      (error): Diagnostic[] => [{ from: 0, to: 0, severity: "error", message: messageOf(error) }],
    );
    if (view.state.doc === doc) onFindings(found);
    return found;
  }

  async function complete(context: CompletionContext): Promise<CompletionResult | null> {
    if (!context.explicit && !context.matchBefore(/[\p{L}_$&:#?.]\d*$/u)) return null;
    const { doc } = context.state;
    const [replaces, items] = await engine.ask("complete", { file: file(doc), at: placeOf(doc, context.pos) });
    return {
      from: rangeOf(doc, replaces).from,
      validFor: /^[$&:#?]?[\p{L}\d_]+$/u,
      options: items.map((item) => ({
        label: item.name,
        type: item.kind,
        detail: item.kind,
        ...((item.help || item.signature !== item.name) && { info: () => card(item) }),
      })),
    };
  }

  async function describe({ state: { doc } }: EditorView, offset: number): Promise<Tooltip | null> {
    const found = await engine.ask("describe", { file: file(doc), at: placeOf(doc, offset) });
    if (!found) return null;
    const { from, to } = rangeOf(doc, found[0]);
    return { pos: from, end: to, above: true, create: () => ({ dom: card(found[1]) }) };
  }

  return [linter(check, { delay: 250 }), autocompletion({ override: [complete], icons: false }), hoverTooltip(describe)];
}
