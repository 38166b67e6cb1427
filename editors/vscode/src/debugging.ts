// Starting `eli dap`.

import { dirname } from "node:path";
import * as vscode from "vscode";
import { findCommand } from "./command";

export const LANGUAGES = ["eli", "e1p"];

const configurations: vscode.DebugConfigurationProvider = {
  // F5 without a launch.json gives an empty configuration.
  resolveDebugConfiguration(folder, configuration) {
    const document = vscode.window.activeTextEditor?.document;
    if (configuration.request || document === undefined || !LANGUAGES.includes(document.languageId)) {
      return configuration;
    }
    const program = document.uri.fsPath;
    const cwd = folder?.uri.fsPath ?? dirname(program);
    return { ...configuration, type: "eli", request: "launch", name: "Run this file", program, cwd };
  },

  async resolveDebugConfigurationWithSubstitutedVariables(folder, configuration) {
    if ((await findCommand("dap")) === undefined) {
      return undefined;
    }
    return configuration.request === "launch" ? { cwd: folder?.uri.fsPath, ...configuration } : configuration;
  },
};

const adapters: vscode.DebugAdapterDescriptorFactory = {
  async createDebugAdapterDescriptor() {
    const command = await findCommand("dap");
    return command === undefined ? undefined : new vscode.DebugAdapterExecutable(command, ["dap"]);
  },
};

export function registerDebugging(): vscode.Disposable[] {
  return [
    vscode.debug.registerDebugConfigurationProvider("eli", configurations),
    vscode.debug.registerDebugAdapterDescriptorFactory("eli", adapters),
  ];
}
