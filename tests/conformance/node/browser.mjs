// Starts the Chromium that is on PATH, with nothing going on in the background.
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { env } from "node:process";
import { chromium } from "playwright-core";

export function launch() {
  return chromium.launch({
    executablePath: env.PATH.split(delimiter).map((folder) => join(folder, "chromium")).find(existsSync),
    args: ["--disable-gpu", "--disable-background-networking", "--disable-component-update"],
  });
}
