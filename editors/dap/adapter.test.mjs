// `eli dap` under a client that is not ours. `eli` is on the PATH, and ELI_LIBRARY names the library.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { text } from "node:stream/consumers";
import { after, afterEach, beforeEach, test } from "node:test";
import { DebugClient } from "@vscode/debugadapter-testsupport";

const root = join(import.meta.dirname, "..", "..");
const folder = mkdtempSync(join(tmpdir(), "мої скрипти "));
const thread = { threadId: 1 };
// That of tests/debugger/hosts/host.py.
const token = "сезам";

function file(name, contents) {
  writeFileSync(join(folder, name), contents);
  return join(folder, name);
}

const header = file(
  "bank.eh",
  // In Windows-1251 and with CRLF, as Notepad saves it.
  Buffer.from(
    `#class Account {
  #property Holder = "\xce\xeb\xe5\xed\xe0 \xcf\xe5\xf2\xf0\xe5\xed\xea\xee";
  #property Balance = 0;
  #public method Pay($sum) {
    &$this.Balance = &$this.Balance + $sum;
    #return &$this.Balance;
  }
}`.replaceAll("\n", "\r\n"),
    "latin1",
  ),
);

const program = file(
  "main.es",
  String.raw`#begin;
#include <collections>;
#include ".\bank.eh";
&account.Create(Account, "");
&sums.Create(List, "");
&sums.Split("5,10,20", ",");
for ($sum in &sums) {
  $total = &account.Pay($sum);
}
_WriteOut("Разом: " $total #endl);
#end;`,
);

let client;

beforeEach(async () => {
  client = new DebugClient("eli", "dap", "eli");
  client.defaultTimeout = 30_000;
  await client.start();
});
afterEach(() => client.stop());
after(() => rmSync(folder, { recursive: true }));

const launch = (configuration) => Promise.all([client.configurationSequence(), client.launch(configuration)]);
const stopsAt = async (reason, where, action) => (await Promise.all([client.assertStoppedLocation(reason, where), action()]))[0].body.stackFrames;
const typeLine = (expression) => client.evaluateRequest({ expression, context: "repl" });

function outputHas(words) {
  return new Promise((done) => client.on("output", (event) => event.body.output.includes(words) && done()));
}

async function rows(parent, page = {}) {
  const { body } = await client.variablesRequest({ variablesReference: parent.variablesReference, ...page });
  return Object.fromEntries(body.variables.map((row) => [row.name, row]));
}

async function scopes(index = 0) {
  const frameId = (await client.stackTraceRequest(thread)).body.stackFrames[index].id;
  return (await client.scopesRequest({ frameId })).body.scopes;
}

async function startHost(context, script) {
  const env = { ...process.env, PYTHONPATH: join(root, "python"), PYTHONUTF8: "1" };
  const host = spawn("python3", ["-B", join(root, "tests/debugger/hosts/host.py"), script], { env, stdio: ["ignore", "pipe", "pipe"] });
  context.after(() => host.kill());
  const lines = createInterface({ input: host.stdout });
  const [port] = await once(lines, "line");
  let last;
  lines.on("line", (line) => (last = line));
  return { host, port: Number(port), lastLine: once(host, "close").then(() => last) };
}

test("a script runs to its end, and its output arrives", async () => {
  const [exited] = await Promise.all([
    client.waitForEvent("exited"),
    client.waitForEvent("terminated"),
    client.assertOutput("stdout", "Разом: 35\n"),
    launch({ program }),
  ]);
  assert.equal(exited.body.exitCode, 0);
});

test("an unknown request and a missing program are refused", async () => {
  await assert.rejects(client.send("fly"), /there is no request `fly`/);
  await assert.rejects(client.launch({ program: join(folder, "none.es") }), /cannot read/);
});

test("the extension offers what the adapter takes", async (context) => {
  const manifest = JSON.parse(readFileSync(join(root, "editors/vscode/package.json"), "utf8"));
  const { launch: launching, attach } = manifest.contributes.debuggers[0].configurationAttributes;
  const configuration = { program: "echo.es", args: ["раз"], cwd: folder, stopOnEntry: true };
  assert.deepEqual(Object.keys(launching.properties), Object.keys(configuration));
  assert.deepEqual(attach.required, ["port", "token"]);
  await assert.rejects(client.attachRequest({ token }), /missing field `port`/);
  await assert.rejects(client.attachRequest({ port: (await startHost(context, program)).port }), /missing field `token`/);
  const path = file("echo.es", "#begin;\n_WriteOut(_GetParamAsStr(INPRM0));\n#end;");
  await stopsAt("entry", { path, line: 2, column: 1 }, () => launch(configuration));
  await Promise.all([client.assertOutput("stdout", "раз"), client.continueRequest(thread)]);
});

test("steps follow a call into a header and out again", async () => {
  await client.hitBreakpoint({ program }, { path: program, line: 8 });
  const frames = await stopsAt("step", { path: header, line: 5, column: 5 }, () => client.stepInRequest(thread));
  assert.deepEqual(frames.map((frame) => frame.name), ["Account.Pay", "the script"]);
  await client.setBreakpointsRequest({ source: { path: program }, breakpoints: [] });
  await stopsAt("step", { path: header, line: 6 }, () => client.nextRequest(thread));
  await stopsAt("step", { path: program, line: 8 }, () => client.stepOutRequest(thread));
});

test("a condition picks the round, and values are shown and set", async () => {
  await stopsAt("entry", { line: 2 }, () => launch({ program, stopOnEntry: true }));
  await client.setBreakpointsRequest({ source: { path: header }, breakpoints: [{ line: 5, condition: "$sum > 10" }] });
  await stopsAt("breakpoint", { path: header, line: 5 }, () => client.continueRequest(thread));
  const [variables, objects] = await scopes();
  const account = await rows((await rows(variables)).$this);
  assert.deepEqual([account.Holder.value, account.Balance.value], ['"Олена Петренко"', "15.000"]);
  const sums = (await rows(objects))["&sums"];
  assert.equal(sums.indexedVariables, 3);
  assert.deepEqual(Object.keys(await rows(sums, { filter: "indexed", start: 1, count: 1 })), ["1"]);
  assert.equal((await rows((await scopes(1))[0])).$total.value, "15");
  await client.setVariableRequest({ variablesReference: variables.variablesReference, name: "$sum", value: "100" });
  assert.equal((await client.evaluateRequest({ expression: "$sum + 1", context: "watch" })).body.result, "101");
  await Promise.all([client.assertOutput("stdout", "Разом: 115\n"), client.continueRequest(thread)]);
});

test("an uncaught error stops the script", async () => {
  const path = file("fails.es", '#begin;\n$a = 1;\n_throw("біда");\n#end;');
  await stopsAt("exception", { path, line: 3 }, () => launch({ program: path }));
  assert.equal((await client.exceptionInfoRequest(thread)).body.description, "біда");
});

test("an endless expression is given up, and the script goes on", async () => {
  await client.hitBreakpoint({ program }, { path: program, line: 10 });
  await assert.rejects(typeLine("while (1) { }"), /it took too long/);
  await Promise.all([client.assertOutput("stdout", "Разом: 35\n"), client.continueRequest(thread)]);
});

test("a script is answered, and then paused", async () => {
  const path = file("asks.es", "#begin;\n_ReadIn($name);\n_WriteOut($name);\nwhile (1) { }\n#end;");
  await Promise.all([outputHas("waits for a line"), launch({ program: path })]);
  await Promise.all([client.assertOutput("stdout", "Тарас"), typeLine("Тарас")]);
  await stopsAt("pause", { path, line: 4 }, () => client.pauseRequest(thread));
});

test("a game is stopped, answered and looked into", async () => {
  const path = file(
    "tea.e1p",
    `def flag cups
conv Tea check (true)
  userch("One", 1) userch("Two", 2)
  cups = askchoice
  stop chat
end conv`,
  );
  const answered = outputHas("Type a number from 1 to 2").then(() => typeLine("2"));
  await Promise.all([answered, client.hitBreakpoint({ program: path }, { path, line: 5 })]);
  const flags = (await scopes()).find((scope) => scope.name === "Flags");
  assert.equal((await rows(flags)).cups.value, "2");
});

test("an editor attaches to a host with its token only", async (context) => {
  const { port, lastLine } = await startHost(context, file("hosted.es", "#begin;\n$n = 1;\n_return($n);\n#end;"));
  await client.initializeRequest();
  await assert.rejects(client.attachRequest({ port, token: "wrong" }), /the token is not the host's/);
  await Promise.all([client.waitForEvent("initialized"), client.attachRequest({ port, token })]);
  await client.setBreakpointsRequest({ source: { path: join(folder, "hosted.es") }, breakpoints: [{ line: 3 }] });
  await stopsAt("breakpoint", { line: 3 }, () => client.configurationDoneRequest());
  await typeLine("$n = 42;");
  await Promise.all([client.waitForEvent("terminated"), client.continueRequest(thread)]);
  assert.equal(await lastLine, "42");
});

test("Ctrl-C reaches a Python host that is stopped", async (context) => {
  const { host, port } = await startHost(context, program);
  await client.initializeRequest();
  await client.attachRequest({ port, token });
  await client.pauseRequest(thread);
  await stopsAt("pause", { line: 2 }, () => client.configurationDoneRequest());
  const [complaint] = await Promise.all([text(host.stderr), client.waitForEvent("terminated"), host.kill("SIGINT")]);
  assert.match(complaint, /KeyboardInterrupt/);
});

test("an editor that stops reading does not hold the host up for good", async (context) => {
  const script = '#begin; $line = _repeat("x", 100000) + _char(10); count(300) { _WriteOut($line); } _return(done); #end;';
  const { port, lastLine } = await startHost(context, file("loud.es", script));
  const socket = connect(port, "127.0.0.1").pause().on("error", () => {});
  context.after(() => socket.destroy());
  for (const [seq, command] of ["attach", "configurationDone"].entries()) {
    const body = JSON.stringify({ seq, type: "request", command, arguments: { token } });
    socket.write(`Content-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`);
  }
  assert.equal(await lastLine, "done");
});
