// The page: it starts the player, asks for frames while any is due, and falls back on the poster.
//
// The body's `data-state` is "loading", then "painting" or "resting", or else "poster".

import { PAUSES, news } from "./files.js";
import { listen } from "./hands.js";
import init, { Frame, Player } from "./impasto.js";

/** Strokes gain little from more pixels than this. */
const PIXELS_MAX = 3e6;
/** The seconds that a frame after a rest is taken to follow. */
const USUAL_FRAME = 1 / 60;
/** After this many failed frames in a row, the next waits for something to happen. */
const FAILURES_MAX = 100;

const element = (id) => document.getElementById(id);
const canvas = element("painting");
const state = document.body.dataset;
const prefersStillness = matchMedia("(prefers-reduced-motion: reduce)").matches;

function say(text) {
  Object.assign(element("message"), { textContent: text, hidden: !text });
}

function fallBack(why) {
  state.state = "poster";
  say(`This is a still picture: ${why}.`);
}

/** Gives the player each frame of its photo or video. Returns the video, if it is one. */
function playFootage(player, file, wake) {
  const isVideo = file.endsWith(".mp4");
  const source = isVideo ? document.createElement("video") : new Image();
  const context = new OffscreenCanvas(1, 1).getContext("2d", { willReadFrequently: true });
  const show = () => {
    const [width, height] = isVideo ? [source.videoWidth, source.videoHeight] : [source.naturalWidth, source.naturalHeight];
    Object.assign(context.canvas, { width, height });
    context.drawImage(source, 0, 0);
    player.show(width, height, new Uint8Array(context.getImageData(0, 0, width, height).data.buffer));
    canvas.style.setProperty("--aspect", width / height);
    canvas.classList.toggle("flat", player.is_flat());
    wake();
  };
  source.addEventListener(isVideo ? "loadeddata" : "load", show);
  const pauses = [...PAUSES];
  source.addEventListener("error", () => {
    if (pauses.length === 0) return fallBack(`${file} cannot be fetched, or cannot be played here`);
    setTimeout(() => (source.src = file), pauses.shift());
  });
  source.src = file;
  if (!isVideo) return null;
  Object.assign(source, { muted: true, loop: true, playsInline: true, preload: "auto", show });
  source.addEventListener("play", wake);
  // A browser that refuses leaves it paused, and the button then plays it.
  if (!prefersStillness) source.addEventListener("loadeddata", () => source.play().catch(() => {}));
  return source;
}

function sizeOfCanvas() {
  const { clientWidth: width, clientHeight: height } = canvas;
  const scale = Math.min(devicePixelRatio, Math.sqrt(PIXELS_MAX / Math.max(width * height, 1)));
  return [Math.round(width * scale), Math.round(height * scale)];
}

/** Paints until the painting rests. Returns the function that has it go on. */
function run(player) {
  let [isDue, isBusy, isSeen, last, video] = [true, false, true, null, undefined];
  let failures = 0;
  const isRunning = () => (video ? !video.paused : player.is_running());

  function frame(now) {
    isDue = false;
    try {
      if (video && !video.paused && video.readyState >= video.HAVE_CURRENT_DATA) video.show();
      const painted = player.paint(...sizeOfCanvas(), last === null ? USUAL_FRAME : (now - last) / 1000);
      if (video === undefined && player.footage()) video = playFootage(player, player.footage(), wake);
      if (painted !== Frame.Waiting && state.state === "loading" && prefersStillness) player.run(false);
      failures = 0;
      isDue ||= painted === Frame.Changing;
      last = isDue ? now : null;
      player.when_idle(() => finish(painted !== Frame.Waiting));
    } catch (error) {
      if (state.state === "loading" || error instanceof WebAssembly.RuntimeError || player.has_failed()) {
        return fallBack(error.message);
      }
      say(`Some of the painting is missing: ${error.message}.`);
      isBusy = false;
      if (++failures < FAILURES_MAX) wake();
    }
  }

  function finish(hasPainted) {
    if (state.state === "poster") return;
    isBusy = false;
    if (hasPainted) {
      const loaded = player.loaded();
      Object.assign(element("loading"), { value: loaded, hidden: loaded === 1 });
      Object.assign(element("play"), { textContent: isRunning() ? "Pause" : "Play", hidden: isRunning() === undefined });
      state.state = isDue || loaded < 1 ? "painting" : "resting";
    }
    if (isDue) wake();
  }

  function wake() {
    isDue = true;
    if (state.state === "resting") state.state = "painting";
    if (isBusy || !isSeen || state.state === "poster") return;
    isBusy = true;
    requestAnimationFrame(frame);
  }

  element("play").addEventListener("click", () => {
    const runs = !isRunning();
    player.run(runs);
    if (runs) video?.play();
    else video?.pause();
    wake();
  });
  new IntersectionObserver((entries) => {
    [isSeen, last] = [entries.at(-1).isIntersecting, null];
    wake();
  }).observe(document.body);
  new ResizeObserver(wake).observe(canvas);
  news.addEventListener("change", wake);
  return wake;
}

async function start() {
  document.body.classList.toggle("framed", window.self !== window.top);
  if (!isSecureContext) return fallBack("painting needs WebGPU, which browsers offer only over HTTPS or on localhost");
  if (!navigator.gpu) return fallBack("painting needs WebGPU, which this browser lacks or has turned off");
  if (!(await navigator.gpu.requestAdapter())) return fallBack("painting needs WebGPU, and this browser has no GPU for that");
  await init();
  const player = await Player.open(canvas);
  const wake = run(player);
  listen(canvas, player, () => {
    element("hint").hidden = true;
    wake();
  });
  element("style").append(...Player.styles().map((name) => new Option(name, name)));
  element("style").addEventListener("change", ({ target }) => {
    say("");
    player.choose(target.value);
    wake();
  });
  element("home").addEventListener("click", () => {
    player.key("Home", "Home", true, false);
    wake();
  });
  element("full").hidden = !document.fullscreenEnabled;
  element("full").addEventListener("click", () =>
    document.fullscreenElement ? document.exitFullscreen() : document.documentElement.requestFullscreen(),
  );
}

start().catch((error) => fallBack(error.message));
