// The page's side of play.mjs: starts a player, and tells what it shows.
/* global Hls, Image, NodeFilter, OffscreenCanvas, dashjs, document, performance, setTimeout, shaka */

const PATIENCE_MILLIS = 30_000;
const COLOURS = { white: [255, 255, 255], red: [255, 0, 0], green: [0, 255, 0] };

const frame = document.querySelector("#frame");
const video = document.querySelector("video");
const errors = [];

const sleep = (millis) => new Promise((resolve) => setTimeout(resolve, millis));

async function until(what, isDone) {
  const deadline = performance.now() + PATIENCE_MILLIS;
  while (!isDone()) {
    if (performance.now() > deadline) {
      throw new Error(`stalled at ${video.currentTime} s, waiting for ${what}: ${errors}`);
    }
    await sleep(10);
  }
}

const PLAYERS = {
  async shaka(url) {
    shaka.polyfill.installAll();
    const player = new shaka.Player(null, frame);
    player.addEventListener("error", ({ detail }) => errors.push(`Shaka error ${detail.code}`));
    await player.attach(video);
    await player.load(url);
    player.selectTextTrack(player.getTextTracks()[0]);
  },

  async dashjs(url) {
    const player = dashjs.MediaPlayer().create();
    player.updateSettings({ streaming: { text: { defaultEnabled: true } } });
    player.on("error", ({ error }) => errors.push(error.message));
    player.initialize(video, url, false);
    player.attachTTMLRenderingDiv(document.querySelector("#ttml"));
    await until("a text track", () => player.getCurrentTextTrackIndex() === 0);
  },

  async hlsjs(url) {
    const player = new Hls();
    player.on(Hls.Events.ERROR, (_, { details }) => errors.push(details));
    player.loadSource(url);
    player.attachMedia(video);
    await until("a text track", () => player.subtitleTrack === 0);
  },
};

// Players draw some formats as elements, and leave others to the browser.
function visibleText() {
  const shown = [...video.textTracks].filter((track) => track.mode === "showing");
  const texts = shown.flatMap((track) => [...track.activeCues].map((cue) => cue.getCueAsHTML().textContent));
  const walker = document.createTreeWalker(frame, NodeFilter.SHOW_TEXT);
  while (walker.nextNode()) {
    const { data, parentElement } = walker.currentNode;
    texts.push(parentElement.checkVisibility({ visibilityProperty: true }) ? data : "");
  }
  return texts.map((text) => text.trim()).filter(Boolean).sort();
}

globalThis.stage = {
  async start(player, url) {
    await PLAYERS[player](url);
    await until("the video", () => video.readyState >= video.HAVE_FUTURE_DATA);
  },

  // Plays on to a later time, and seeks to an earlier one.
  async goTo(seconds) {
    if (seconds < video.currentTime) {
      video.currentTime = seconds - 0.25;
      await until("the seek", () => !video.seeking);
    }
    await video.play();
    await until(`${seconds} s`, () => video.currentTime >= seconds - 0.1);
    video.pause();
    // On a busy machine it runs past the time.
    if (video.currentTime > seconds + 0.1) {
      video.currentTime = seconds;
      await until("the seek", () => !video.seeking);
    }
    await sleep(500);
    return visibleText();
  },

  // The pure colours that a screenshot has more than a speck of.
  async colours(png) {
    const image = Object.assign(new Image(), { src: `data:image/png;base64,${png}` });
    await image.decode();
    const context = new OffscreenCanvas(image.width, image.height).getContext("2d");
    context.drawImage(image, 0, 0);
    const { data } = context.getImageData(0, 0, image.width, image.height);
    const isAt = (colour, at) => colour.every((value, index) => Math.abs(data[at + index] - value) < 80);
    const count = (colour) => data.filter((_, at) => at % 4 === 0 && isAt(colour, at)).length;
    return Object.keys(COLOURS).filter((name) => count(COLOURS[name]) > 20);
  },

  async playToEnd() {
    video.playbackRate = 4;
    await video.play();
    await until("the end", () => video.ended);
    return errors;
  },
};
