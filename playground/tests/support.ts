import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { resolve } from "node:path";
import { deflateRawSync } from "node:zlib";
import { test as base, expect, type Locator, type Page } from "@playwright/test";

export const ROOT = resolve(import.meta.dirname, "../..");
export const PAGE = resolve(ROOT, "playground/dist/index.html");

/** Serves the built page, and fails any test in which a page throws or fetches anything. */
export const test = base.extend<object, { site: string }>({
  site: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern
    async ({}, use) => {
      const server = createServer((_, response) => response.setHeader("Content-Type", "text/html").end(readFileSync(PAGE)));
      await new Promise<void>((listening) => server.listen(0, "127.0.0.1", listening));
      await use(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
      server.close();
    },
    { scope: "worker" },
  ],
  baseURL: ({ site }, use) => use(site),
  page: async ({ page }, use) => {
    const problems: string[] = [];
    page.on("pageerror", (error) => problems.push(error.message));
    page.on("console", (message) => message.type() === "error" && problems.push(message.text()));
    page.on("request", (request) => request.isNavigationRequest() || /^(blob|data):/.test(request.url()) || problems.push(request.url()));
    await use(page);
    expect(problems).toEqual([]);
  },
});

export function link(name: string, text: string): string {
  return `/#${new URLSearchParams({ name, code: deflateRawSync(text).toString("base64url") }).toString()}`;
}

export function button(page: Page, name: string): Locator {
  return page.getByRole("button", { name, exact: true });
}

export async function open(page: Page, name: string, text: string): Promise<void> {
  await page.goto("about:blank");
  await page.goto(link(name, text));
  await expect(page.locator("#name")).toHaveText(name);
}

/** Runs statements as a script, and gives the output's panel. */
export async function run(page: Page, statements: string): Promise<Locator> {
  await open(page, "test.es", `#begin;\n${statements}\n#end;`);
  await button(page, "Run").click();
  return page.locator("#output");
}

export async function play(page: Page, game: string): Promise<Locator> {
  await open(page, "test.e1p", game);
  await button(page, "Run").click();
  return page.locator(".story");
}
