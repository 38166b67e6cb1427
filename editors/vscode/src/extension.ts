// Starting `eli lsp`, and again when its setting changes.

import * as vscode from "vscode";
import type { LanguageClient } from "vscode-languageclient/node";
import { findCommand } from "./command";
import { LANGUAGES, registerDebugging } from "./debugging";

let client: LanguageClient | undefined;
/** Restarts wait for each other, or two servers could be left running. */
let restarting = Promise.resolve();

async function stop(): Promise<void> {
  const running = client;
  client = undefined;
  await running?.dispose().catch(() => undefined);
}

async function start(): Promise<void> {
  const command = await findCommand("lsp");
  if (command === undefined) {
    return;
  }
  const { LanguageClient } = await import("vscode-languageclient/node.js");
  const documentSelector = LANGUAGES.flatMap((language) => ["file", "untitled"].map((scheme) => ({ language, scheme })));
  client = new LanguageClient("eli", "ELI", { command, args: ["lsp"] }, { documentSelector });
  // The client shows its own failures.
  await client.start().catch(() => undefined);
}

function restart(): Promise<void> {
  restarting = restarting.then(stop).then(start);
  return restarting;
}

export function activate(context: vscode.ExtensionContext): Promise<void> {
  context.subscriptions.push(
    ...registerDebugging(),
    vscode.commands.registerCommand("eli.restartServer", restart),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("eli.path")) {
        void restart();
      }
    }),
  );
  return restart();
}

export function deactivate(): Promise<void> {
  return restarting.then(stop);
}
