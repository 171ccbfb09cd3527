// The machine's Chromium, open until the test file has run.
import { execFileSync } from "node:child_process";
import { chromium } from "playwright-core";
import { afterAll } from "vitest";

export async function launchBrowser() {
  const executablePath = execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
  const browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
  afterAll(() => browser.close());
  return browser;
}
