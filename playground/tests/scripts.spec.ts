import { pathToFileURL } from "node:url";
import { expect } from "@playwright/test";
import { menu } from "../build/programs";
import { button, PAGE, ROOT, run, test } from "./support";

test("a script's output, result and stacks are shown", async ({ page }) => {
  const output = await run(page, '$n = 6 * 7; &hero.Create(Player, ""); &hero.Add(Name, Олена); _WriteOut("Привіт " $n); _return(done);');
  await expect(output).toContainText("Привіт 42");
  await expect(output.locator(".result")).toHaveText("done");
  await page.getByRole("tab", { name: "Stacks" }).click();
  await expect(page.getByText("num $n = 42.000")).toBeVisible();
  await expect(page.getByText("&hero|Name|Олена")).toBeVisible();
});

test("an error shows as in a terminal, after the output before it", async ({ page }) => {
  const output = await run(page, '$total = 5; _WriteOut("first");\n$twice = $totla * 2;');
  await expect(output).toContainText(/first\[unknown-variable\] Error.*test\.es:3:10.*did you mean `\$total`/s);
  await expect(output.locator(".report .red").first()).toBeVisible();
});

test("a script asks for lines, and goes on as it was", async ({ page }) => {
  const output = await run(page, '$r = _random(1000000); $t = _time(); _WriteOut($r "@" $t "?"); _ReadIn($a); _WriteOut("and?"); _ReadIn($b); _WriteOut($r "@" $t $a $b);');
  for (const line of ["один", "two"]) {
    await page.getByLabel("A line for the script").fill(line);
    await page.keyboard.press("Enter");
  }
  await expect(output).toContainText("Finished");
  expect(await output.locator(".console").textContent()).toMatch(/^([\d@.]+)\?один\nand\?two\n\1одинtwo$/);
});

test("Stop ends an endless loop, and the next run works", async ({ page }) => {
  const output = await run(page, '_WriteOut("started"); while (1) { }');
  await expect(output).toContainText("started");
  await button(page, "Stop").click();
  await expect(output).toContainText("Stopped");
  await page.getByLabel("Examples and tutorial").selectOption("maze.es");
  await button(page, "Run").click();
  await expect(output).toContainText("Finished");
});

test("a flood of output is cut, and ends at the time limit", async ({ page }) => {
  const output = await run(page, "$i = 0; while (1) { $i++; _WriteOut($i #endl); }");
  await expect(output.locator(".report")).toContainText("time-limit");
  await expect(page.getByText("Earlier output is left out")).toBeVisible();
  expect((await output.textContent())?.length).toBeLessThan(250_000);
});

test("memory is limited", async ({ page }) => {
  await expect(await run(page, '$s = "x"; while (1) { $s = $s $s; }')).toContainText("memory-limit");
});

const RECURSIONS = {
  procedure: "#procedure Down($n) { :Down($n + 1); } :Down(0);",
  method: "#class A { #public method Down($n) { if ($n >= 0) { count(1) { #return 1 + _abs(&$this.Down($n + 1)); } } } } &a.Create(A, \"\"); &a.Down(0);",
  constructor: '#class A { #public method A() { &$this.Add(Next, #class A()); } } &a.Create(A, "");',
  text: "$code = '_Run($code);'; _Run($code);",
};
for (const [kind, statements] of Object.entries(RECURSIONS)) {
  test(`recursion through a ${kind} ends in the depth error`, async ({ page }) => {
    await expect(await run(page, statements)).toContainText("exceeded the depth limit of");
  });
}

test("what needs files or the system says that it is not available", async ({ page }) => {
  for (const statement of ['_System("ls");', '_ConnectLib("a.dll");', '_LoadFileToVar("a.txt", $a);', '#include "a.eh";']) {
    await expect(await run(page, statement)).toContainText("not available");
  }
});

test.describe(() => {
  test.use({ timezoneId: "Europe/Kyiv" });
  test("the clock and the time zone are the browser's", async ({ page }) => {
    const output = await run(page, '$t = _time(); _sleep(200); $d = _time() - $t; if ($d >= 0.19) { _WriteOut(_date(1700000000, "%H:%M")); }');
    await expect(output).toContainText("00:13");
  });
});

test("the page works from a file, and every program of its menu runs", async ({ page }) => {
  const entries = menu(ROOT);
  expect(new Set(entries.map(({ group }) => group)).size).toBe(4);
  expect(new Set(entries.map(({ name }) => name)).size).toBe(entries.length);
  test.setTimeout(240_000);
  await page.goto(pathToFileURL(PAGE).href);
  for (const { name, group } of entries) {
    await page.getByLabel("Examples and tutorial").selectOption(name);
    await button(page, "Run").click();
    // The lessons show errors too.
    const done = {
      Scripts: ".question, .remark.good",
      Tutorial: ".question, .remark.good, .remark.bad",
      Quests: ".prompt button",
    }[group] ?? (name === "mistakes.e1p" ? ".story .report" : ".prompt button");
    await expect(page.locator(done).first(), name).toBeVisible();
  }
});
