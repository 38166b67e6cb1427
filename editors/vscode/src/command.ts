// Finding the `eli` command, and saying what to do when it is not there.

import { execFile } from "node:child_process";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import * as vscode from "vscode";

const OPEN_SETTING = "Set eli.path";

function configured(): string {
  const written = vscode.workspace.getConfiguration("eli").get<string>("path")?.trim() || "eli";
  if (/^~[/\\]/.test(written)) {
    return join(homedir(), written.slice(2));
  }
  const folder = vscode.workspace.workspaceFolders?.[0]?.uri.fsPath;
  return folder !== undefined && /[/\\]/.test(written) ? resolve(folder, written) : written;
}

/** Why `command` cannot serve as `subcommand`, if it cannot. */
function obstacle(command: string, subcommand: string): Promise<string | undefined> {
  return new Promise((done) => {
    execFile(command, [subcommand, "--help"], { timeout: 10_000 }, (error) => {
      if (error === null) {
        done(undefined);
      } else if (error.code === "ENOENT") {
        done(`The command "${command}" was not found. Install eli and put it on the PATH, or give its path in the setting eli.path.`);
      } else if (typeof error.code === "number") {
        done(`"${command}" has no "${subcommand}". Update eli, or give the path of a newer one in the setting eli.path.`);
      } else {
        done(`"${command}" could not be run: ${error.message}`);
      }
    });
  });
}

/** The command to run with `subcommand`. If there is none, the user has been told why. */
export async function findCommand(subcommand: "lsp" | "dap"): Promise<string | undefined> {
  const command = configured();
  const reason = await obstacle(command, subcommand);
  if (reason === undefined) {
    return command;
  }
  void vscode.window.showErrorMessage(reason, OPEN_SETTING).then((choice) => {
    if (choice === OPEN_SETTING) {
      void vscode.commands.executeCommand("workbench.action.openSettings", "eli.path");
    }
  });
  return undefined;
}
