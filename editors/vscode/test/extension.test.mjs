// The built extension, with a stand-in for the few parts of VS Code that it calls itself.

import assert from "node:assert/strict";
import Module, { createRequire } from "node:module";
import { execPath } from "node:process";
import { test } from "node:test";

const seen = { path: "", errors: [] };
const vscode = {
  workspace: { getConfiguration: () => ({ get: () => seen.path }), onDidChangeConfiguration() {} },
  window: {
    activeTextEditor: { document: { languageId: "e1p", uri: { fsPath: "/games/ferry.e1p" } } },
    showErrorMessage: async (message) => void seen.errors.push(message),
  },
  commands: { registerCommand() {} },
  debug: {
    registerDebugConfigurationProvider: (_, provider) => (seen.configurations = provider),
    registerDebugAdapterDescriptorFactory() {},
  },
};
const load = Module._load;
Module._load = (name, ...rest) => (name === "vscode" ? vscode : load(name, ...rest));
const extension = createRequire(import.meta.url)("../dist/extension.js");

test("a missing command is named, with what to do", async () => {
  seen.path = "no-such-eli";
  await extension.activate({ subscriptions: [] });
  assert.match(seen.errors.pop(), /"no-such-eli" was not found.*eli\.path/);
  const launch = { type: "eli", request: "launch" };
  assert.equal(await seen.configurations.resolveDebugConfigurationWithSubstitutedVariables(undefined, launch), undefined);
  assert.match(seen.errors.pop(), /was not found/);
});

test("a command without the server is told from a missing one", async () => {
  seen.path = execPath;
  await extension.activate({ subscriptions: [] });
  assert.match(seen.errors.pop(), /has no "lsp"/);
});

test("F5 without a configuration runs the open file", () => {
  const { request, program, cwd } = seen.configurations.resolveDebugConfiguration(undefined, {});
  assert.deepEqual([request, program, cwd], ["launch", "/games/ferry.e1p", "/games"]);
});
