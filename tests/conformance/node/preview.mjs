// Uses a preview page in headless Chromium, and prints its state after each step.
// usage: node preview.mjs PAGE STEP...
// A step is scrub=SECONDS, type=TEXT, key=KEY, click=SELECTOR, until=CLOCK or picture=FILE, which
// saves the canvas as raw RGBA.
/* global document */
import { Buffer } from "node:buffer";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { argv, env, stdout } from "node:process";
import { pathToFileURL } from "node:url";
import { launch } from "./browser.mjs";

const [file, ...steps] = argv.slice(2);
const address = pathToFileURL(file).href;

async function pixels() {
  await new Promise(globalThis.requestAnimationFrame);
  const canvas = document.querySelector("#picture");
  const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
  return new Uint8Array(data.buffer).toBase64();
}

function state() {
  const words = (rows) => [...rows].map((row) => row.lastChild.textContent);
  return {
    clock: document.querySelector("#clock").value,
    facts: document.querySelector("#facts").textContent,
    listed: words(document.querySelectorAll("#cues li:not([hidden])")),
    shown: words(document.querySelectorAll("#cues li.shown")),
    strays: document.querySelectorAll("img, script:not(body > script)").length,
  };
}

const browser = await launch();
try {
  const page = await browser.newPage({ viewport: { width: 1280, height: 760 } });
  const errors = [];
  page.on("pageerror", (error) => errors.push(error.message));
  page.on("console", (message) => message.type() === "error" && errors.push(message.text()));
  page.on("dialog", (dialog) => errors.push("a dialog") && dialog.dismiss());
  await page.route((url) => url.href !== address, (route) => errors.push(route.request().url()) && route.abort());
  await page.goto(address);

  const actions = {
    scrub: (seconds) => page.locator("#scrub").fill(seconds),
    type: (text) => page.keyboard.type(text),
    key: (key) => page.keyboard.press(key),
    click: (selector) => page.click(selector),
    until: (clock) => page.waitForFunction((least) => document.querySelector("#clock").value >= least, clock),
    picture: async (name) => writeFileSync(name, Buffer.from(await page.evaluate(pixels), "base64")),
  };
  const states = [];
  for (const step of steps) {
    const [, action, argument] = /(\w+)=(.*)/s.exec(step);
    await actions[action](argument);
    states.push(await page.evaluate(state));
  }
  for (const colorScheme of env.CUEBOX_SCREENSHOTS ? ["light", "dark"] : []) {
    mkdirSync(env.CUEBOX_SCREENSHOTS, { recursive: true });
    await page.emulateMedia({ colorScheme });
    await page.evaluate(pixels);
    await page.screenshot({ path: join(env.CUEBOX_SCREENSHOTS, `${file}-${colorScheme}.png`) });
  }
  stdout.write(JSON.stringify({ states, errors }));
} finally {
  await browser.close();
}
