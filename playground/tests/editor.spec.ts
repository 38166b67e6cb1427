import { expect } from "@playwright/test";
import { button, link, open, run, test } from "./support";

test("findings come as you type, at the right place, with a fix", async ({ page }) => {
  await open(page, "test.es", "#begin;\n$ціна = 40; _WriteOut($ціна);\n\n#end;");
  await expect(button(page, "No findings")).toBeVisible();
  await page.locator(".cm-line").nth(2).click();
  await page.keyboard.insertText('_WriteOut("🙂" $цина);');
  await expect(page.locator(".cm-lintRange-error")).toHaveText("$цина");
  await button(page, "1 error").click();
  await page.locator(".cm-diagnosticAction").click();
  await expect(page.locator(".cm-line").nth(2)).toHaveText('_WriteOut("🙂" $ціна);');
  await expect(button(page, "No findings")).toBeVisible();
});

test("completion and hover know the script and the built-ins", async ({ page }) => {
  await open(page, "test.es", "#begin;\n$health = _strlen(abc);\n\n#end;");
  await page.locator(".cm-line").nth(2).click();
  await page.keyboard.type("$copy = $hea");
  await page.getByRole("option", { name: "$health" }).click();
  await expect(page.locator(".cm-line").nth(2)).toHaveText("$copy = $health");
  await page.locator(".cm-content .function").hover();
  await expect(page.locator(".description")).toContainText("_strlen(sym");
});

test("a game has findings and completion too", async ({ page }) => {
  await open(page, "test.e1p", "def flag treasure\nconv A check (true)\n\nstop chat end conv");
  await page.locator(".cm-line").nth(2).click();
  await page.keyboard.type("treas");
  await expect(page.getByRole("option", { name: "treasure" })).toBeVisible();
  await page.keyboard.type(" = 1");
  await expect(page.locator(".cm-lintRange-error")).toHaveText("treas");
});

test("a comment's colour ends at its semicolon", async ({ page }) => {
  await open(page, "test.es", "#begin;\n// one\ntwo; $a = м'яч \"b;\";\n#end;");
  await expect(page.locator(".cm-content .comment")).toHaveText(["// one", "two;"]);
  await expect(page.locator(".cm-content .string")).toHaveText(['"b;"']);
});

test("changes outlast a reload and the menu, and can be reverted", async ({ page }) => {
  await page.goto("/");
  await page.locator(".cm-line").first().click();
  await page.keyboard.insertText("моя зміна");
  await page.getByLabel("Examples and tutorial").selectOption("lighthouse.e1p");
  await page.reload();
  await expect(page.locator("#name")).toHaveText("lighthouse.e1p");
  await page.getByLabel("Examples and tutorial").selectOption("maze.es");
  await expect(page.locator(".cm-content")).toContainText("моя зміна");
  await button(page, "Revert").click();
  await expect(page.locator(".cm-content")).not.toContainText("моя зміна");
});

test("a link carries the program and its arguments to another browser", async ({ page, browser }) => {
  await page.goto("/");
  await page.locator(".cm-content").click();
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.insertText('#begin; _WriteOut("Ї " _GetParamAsStr(INPRM1)); #end;');
  await page.getByLabel("Arguments").fill('a "b & c"');
  await button(page, "Share").click();
  await expect(page).toHaveURL(/#.*code=/);
  const other = await browser.newPage();
  await other.goto(page.url());
  await expect(other.locator(".cm-content")).toContainText("INPRM1");
  await expect(other.locator("#output")).toContainText("Run the script");
  await button(other, "Run").click();
  await expect(other.locator("#output")).toContainText("Ї b & c");
  await other.close();
});

test("a damaged or huge link is refused", async ({ page }) => {
  for (const address of ["/#code=@@", link("a.es", "#begin; #end;").slice(0, -6), link("a.es", " ".repeat(5 << 20))]) {
    await page.goto("about:blank");
    await page.goto(address);
    await expect(page.getByRole("status")).toContainText("damaged");
    await expect(page.locator("#name")).toHaveText("maze.es");
  }
});

test("output, errors and stacks are only ever text", async ({ page }) => {
  const output = await run(page, '$a = "<i>x</i>"; _WriteOut($a); _throw($a);');
  await expect(output).toContainText("<i>x</i>");
  await expect(page.locator("#stacks")).toContainText("<i>x</i>");
  await expect(page.locator("i")).toHaveCount(0);
});

test("the keyboard runs a script, leaves the editor and changes tabs", async ({ page }) => {
  await open(page, "test.es", "#begin; _WriteOut(hi); #end;");
  await expect(button(page, "No findings")).toBeVisible();
  await page.locator(".cm-content").focus();
  await page.keyboard.press("Control+Enter");
  await expect(page.locator("#output")).toContainText("Finished");
  await expect(page.locator(".cm-line")).toHaveCount(1);
  for (const key of ["Escape", "Tab", "Tab", "ArrowRight"]) await page.keyboard.press(key);
  await expect(page.getByRole("tabpanel", { name: "Stacks" })).toBeVisible();
});

test("it fits a phone, and follows the system's theme until told otherwise", async ({ page }) => {
  await page.setViewportSize({ width: 340, height: 700 });
  await page.emulateMedia({ colorScheme: "dark" });
  await page.goto("/");
  await page.getByLabel("Examples and tutorial").selectOption("lighthouse.e1p");
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(340);
  await expect(page.locator("body")).toHaveCSS("background-color", "rgb(13, 17, 24)");
  await button(page, "Switch between light and dark").click();
  await page.reload();
  await expect(page.locator("body")).toHaveCSS("background-color", "rgb(243, 241, 236)");
});
