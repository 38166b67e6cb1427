import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { expect } from "@playwright/test";
import { button, open, play, ROOT, test } from "./support";

const ELI = resolve(ROOT, process.env.CARGO_TARGET_DIR ?? "target", "debug/eli");

const DICE = `def flag throws
conv Table check (true)
  print("Throws: " + Str(throws) + ".")
  userch("Throw", 1) userch("<i>Leave</i>", 2)
  if (askch == 2) print("</script><!-- Бувай") stop chat imm end if
  throws++
  print("Dice ")
  internal i
  for (i = 0, i < 12, i++) print(Str(solve(1, 1, 1, 1, 1, 1))) end for
  wait
end conv`;

const BROKEN = `def flag place
conv Start check (place == 0)
  userch("Left", 1) userch("Right", 2)
  if (askch == 1) place = 1 else place = solve(50, 1) end if
end conv
conv Home check (place == 1) print("Home at last.") stop chat end conv
conv Attic check (place == 7) stop chat end conv`;

test("a game plays by keyboard to its end, and shows only text", async ({ page }) => {
  const story = await play(page, DICE);
  await expect(button(page, "Throw")).toBeFocused();
  await page.keyboard.press("Enter");
  await expect(button(page, "Continue")).toBeFocused();
  await page.keyboard.press("Enter");
  await expect(story).toContainText("Throws: 1.");
  await page.keyboard.press("2");
  await expect(story).toHaveText(/^Throws: 0.ThrowDice \d{12}Throws: 1.<i>Leave<\/i><\/script><!-- Бувай$/);
  await expect(button(page, "Play again")).toBeVisible();
  await expect(page.locator("i")).toHaveCount(0);
});

test("after undo, chance falls as it did", async ({ page }) => {
  const story = await play(page, DICE);
  await button(page, "Throw").click();
  await expect(story).toContainText("Dice");
  const before = await story.textContent();
  await button(page, "Undo").click();
  await expect(story).toHaveText("Throws: 0.");
  await expect(button(page, "Undo")).toBeDisabled();
  await button(page, "Throw").click();
  await expect(story).toHaveText(before ?? "");
});

test("a save outlasts the page and an edit, and the command loads it", async ({ page }, info) => {
  await play(page, DICE);
  for (const name of ["Throw", "Continue"]) await button(page, name).click();
  await expect(button(page, "Throw")).toBeVisible();
  await button(page, "Save").click();

  const story = await play(page, `def flag added\n${DICE}`);
  await button(page, "Load").click();
  const downloading = page.waitForEvent("download");
  await button(page, "Download").click();
  await page.getByRole("button", { name: /Throws: 1/ }).click();
  await expect(story).toHaveText(/Throws: 1.$/);

  writeFileSync(info.outputPath("test.e1p"), DICE);
  const words = ["run", "--load", await (await downloading).path(), info.outputPath("test.e1p")];
  expect(execFileSync(ELI, words, { input: "2\n" }).toString()).toContain("Throws: 1.");
});

test("a save at a pause shows its text again", async ({ page }) => {
  const story = await play(page, DICE);
  await button(page, "Throw").click();
  const dice = await story.getByText("Dice").textContent();
  for (const name of ["Save", "Restart", "Load"]) await button(page, name).click();
  await page.getByRole("button", { name: /Dice/ }).click();
  await expect(story).toHaveText(dice ?? "");
  await button(page, "Continue").click();
  await expect(story).toContainText("Throws: 1.");
});

test("a damaged save is refused, and the game goes on", async ({ page }) => {
  const story = await play(page, DICE);
  await button(page, "Load").click();
  await page.locator("input[type=file]").setInputFiles({ name: "a.json", mimeType: "application/json", buffer: Buffer.from("{") });
  await expect(page.getByRole("status")).toContainText("Not loaded");
  await button(page, "Throw").click();
  await expect(story).toContainText("Dice");
});

test("a game that loops, recurses or has a mistake says so", async ({ page }) => {
  await expect(await play(page, "conv A check (missing) end conv")).toContainText("test.e1p:1:15");
  await expect(await play(page, "room R conv A check (true) enter R end conv end room Initial enter R end initial")).toContainText("RRR");
  await expect(button(page, "Continue")).toBeVisible();
  await expect(await play(page, "phrase P if (true) call P() end if end phrase Initial call P() end initial")).toContainText("depth-limit");
  const story = await play(page, "def flag n conv A check (true) n = 1 - n end conv");
  await button(page, "Stop").click();
  await expect(story).toContainText("Stopped");
});

test("Explore lists the findings, draws the map and replays a rare dead end", async ({ page }) => {
  await open(page, "test.e1p", BROKEN);
  await button(page, "Explore").click();
  await expect(page.getByRole("list", { name: "Findings" }).locator(".badge")).toHaveText(["dead-end", "never-run"]);
  await expect(page.locator(".map .never-run")).toHaveText("Attic");
  await expect(page.locator(".map .problem")).toHaveCount(1);
  await page.getByRole("button", { name: /dead-end.*Replay/ }).click();
  await expect(page.locator(".story")).toHaveText(/^Right.*Error/s);
  for (const name of ["Undo", "Left"]) await button(page, name).click();
  await expect(page.locator(".story")).toContainText("Home at last.");
});

test("Explore finds the lighthouse's three endings", async ({ page }) => {
  await page.goto("/");
  await page.getByLabel("Examples and tutorial").selectOption("lighthouse.e1p");
  await button(page, "Explore").click();
  await expect(page.getByRole("list", { name: "Endings" }).getByRole("button")).toHaveCount(3);
  await expect(page.locator(".map .room")).toHaveCount(3);
  await page.getByRole("button", { name: /THE END: the light/ }).click();
  await expect(page.locator(".story")).toContainText("THE END: the light");
});

test("an exported game plays offline, and goes on where it was left", async ({ page, context }, info) => {
  writeFileSync(info.outputPath("dice.a"), DICE);
  writeFileSync(info.outputPath("game.e1p"), '#include "dice.a"');
  execFileSync(ELI, ["export", info.outputPath("game.e1p"), "-o", info.outputPath("out.html"), "--title", "Кості <i>"]);
  await context.setOffline(true);
  await page.goto(pathToFileURL(info.outputPath("out.html")).href);
  await expect(page).toHaveTitle("Кості <i>");
  for (const name of ["Throw", "Continue"]) await button(page, name).click();
  await expect(page.locator(".story")).toContainText("Throws: 1.");
  await page.reload();
  await expect(page.locator(".story")).toHaveText("Throws: 1.");
  await button(page, "<i>Leave</i>").click();
  await expect(page.locator(".story")).toContainText("Бувай");
});

test("the Export button writes a page that plays", async ({ page }, info) => {
  await open(page, "test.e1p", DICE);
  const downloading = page.waitForEvent("download");
  await button(page, "Export").click();
  await (await downloading).saveAs(info.outputPath("test.html"));
  expect(readFileSync(info.outputPath("test.html"), "utf8")).not.toContain("cm-editor");
  await page.goto(pathToFileURL(info.outputPath("test.html")).href);
  await button(page, "Throw").click();
  await expect(page.locator(".story")).toContainText("Dice");
});
