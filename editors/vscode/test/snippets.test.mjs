// Each snippet, with its defaults filled in, is free of mistakes of syntax.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { env } from "node:process";
import { test } from "node:test";

const frames = {
  eli: (name, text) => ["t.es", name === "Script" ? text : `#begin;\n${text}\n#end;`],
  e1p: (name, text) => ["t.e1p", name === "Choices" ? `Initial\n${text}\nend initial` : text],
};

for (const [language, framed] of Object.entries(frames)) {
  for (const [name, { body }] of Object.entries(JSON.parse(readFileSync(`snippets/${language}.json`, "utf8")))) {
    test(`${language}: ${name}`, (context) => {
      const folder = mkdtempSync(join(tmpdir(), "eli-"));
      context.after(() => rmSync(folder, { recursive: true }));
      const filled = body.join("\n").replace(/\\(\$)|\$\{\d:([^}]*)\}|\$\d/g, "$1$2");
      const [file, text] = framed(name, filled);
      writeFileSync(join(folder, file), text);
      const checked = spawnSync(env.ELI ?? "eli", ["check", "--format", "short", file], { cwd: folder, encoding: "utf8" });
      assert.equal(checked.status, 0, checked.stdout);
    });
  }
}
