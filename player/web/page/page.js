// Starts the player, asks it for frames while any is due, and falls back on the poster if it cannot paint.
//
// The body's `data-state` is "loading", then "painting" or "resting", or else "poster".

import { RETRY_PAUSES_MS, fetchEvents } from "./files.js";
import init, { Frame, Player } from "./impasto.js";
import { handleInput } from "./input.js";

/** Strokes gain little from more pixels than this. */
const PIXELS_MAX = 3e6;
/** The time that is taken to have passed before the first frame after a rest. */
const SECONDS_AFTER_REST = 1 / 60;
/** After this many failed frames in a row, the next waits for something to happen. */
const FAILURES_MAX = 100;

const element = (id) => document.getElementById(id);
const canvas = element("painting");
const page = document.body.dataset;
const prefersReducedMotion = matchMedia("(prefers-reduced-motion: reduce)").matches;

/** Shows a message over the painting, or with an empty `text` hides it. */
function showMessage(text) {
  element("message").textContent = text;
  element("message").hidden = !text;
}

function showPoster(reason) {
  page.state = "poster";
  showMessage(`This is a still picture: ${reason}.`);
}

/** The size to paint at, in pixels. */
function paintingSize() {
  const { clientWidth, clientHeight } = canvas;
  const scaleMax = Math.sqrt(PIXELS_MAX / Math.max(clientWidth * clientHeight, 1));
  const scale = Math.min(devicePixelRatio, scaleMax);
  return { width: Math.round(clientWidth * scale), height: Math.round(clientHeight * scale) };
}

/** The scene's photo or video, which the browser decodes for the player. */
class Footage {
  context = new OffscreenCanvas(1, 1).getContext("2d", { willReadFrequently: true });
  /** The video element, or `null` for a photo. */
  video = null;

  /** Starts to load `file`. Calls `onChange` whenever there is something new to paint. */
  constructor(player, file, onChange) {
    this.player = player;
    this.onChange = onChange;
    if (file.endsWith(".mp4")) this.video = document.createElement("video");
    this.source = this.video ?? new Image();
    this.source.addEventListener(this.video ? "loadeddata" : "load", () => this.sendFrame());
    this.loadWithRetries(file);
    if (this.video) this.setUpVideo();
  }

  loadWithRetries(file) {
    const pausesLeft = [...RETRY_PAUSES_MS];
    const load = () => {
      this.source.src = file;
    };
    this.source.addEventListener("error", () => {
      if (pausesLeft.length > 0) setTimeout(load, pausesLeft.shift());
      else showPoster(`${file} cannot be fetched, or cannot be played here`);
    });
    load();
  }

  setUpVideo() {
    Object.assign(this.video, { muted: true, loop: true, playsInline: true, preload: "auto" });
    this.video.addEventListener("play", this.onChange);
    if (!prefersReducedMotion) {
      // A browser that refuses to play leaves the video paused, and the button then plays it.
      this.video.addEventListener("loadeddata", () => this.video.play().catch(() => {}));
    }
  }

  hasMovingFrame() {
    return this.video !== null && !this.video.paused && this.video.readyState >= this.video.HAVE_CURRENT_DATA;
  }

  /** Gives the player the photo, or the video's present frame. */
  sendFrame() {
    const width = this.video ? this.video.videoWidth : this.source.naturalWidth;
    const height = this.video ? this.video.videoHeight : this.source.naturalHeight;
    this.context.canvas.width = width;
    this.context.canvas.height = height;
    this.context.drawImage(this.source, 0, 0);
    const pixels = this.context.getImageData(0, 0, width, height).data;
    this.player.setFootageFrame(width, height, new Uint8Array(pixels.buffer));
    canvas.style.setProperty("--aspect", width / height);
    canvas.classList.toggle("flat", this.player.isFlat());
    this.onChange();
  }
}

/** Paints one frame after another while any is due, and then rests until `wake` is called. */
class FrameLoop {
  isFrameDue = true;
  /** Whether a frame has been requested, and the GPU has not finished it yet. */
  isFrameInFlight = false;
  /** Whether any of the page is on the screen. */
  isVisible = true;
  /** When the last frame began, in milliseconds, or `null` after a rest. */
  lastFrameTime = null;
  failuresInRow = 0;
  footage = null;

  constructor(player) {
    this.player = player;
  }

  /** Asks for a frame. This is an arrow function so that it can be passed as a listener. */
  wake = () => {
    this.isFrameDue = true;
    if (page.state === "resting") page.state = "painting";
    if (this.isFrameInFlight || !this.isVisible || page.state === "poster") return;
    this.isFrameInFlight = true;
    requestAnimationFrame((time) => this.runFrame(time));
  };

  setVisible(isVisible) {
    this.isVisible = isVisible;
    this.lastFrameTime = null;
    this.wake();
  }

  /** Whether time passes, or `undefined` if nothing in the scene changes with time. */
  isRunning() {
    const video = this.footage?.video;
    return video ? !video.paused : this.player.isRunning();
  }

  toggleRunning() {
    const shouldRun = !this.isRunning();
    this.player.setRunning(shouldRun);
    if (shouldRun) this.footage?.video?.play();
    else this.footage?.video?.pause();
    this.wake();
  }

  runFrame(time) {
    this.isFrameDue = false;
    try {
      this.paint(time);
    } catch (error) {
      this.handleFailure(error);
    }
  }

  paint(time) {
    const { player } = this;
    // Sending a frame wakes the loop, so a playing video always has another frame due.
    if (this.footage?.hasMovingFrame()) this.footage.sendFrame();
    const { width, height } = paintingSize();
    const seconds = this.lastFrameTime === null ? SECONDS_AFTER_REST : (time - this.lastFrameTime) / 1000;
    const frame = player.paint(width, height, seconds);

    // The footage's name is known only once the player has read the scene.
    if (!this.footage && player.footageFile()) this.footage = new Footage(player, player.footageFile(), this.wake);
    const hasPainted = frame !== Frame.Waiting;
    if (hasPainted && page.state === "loading" && prefersReducedMotion) player.setRunning(false);
    this.failuresInRow = 0;
    if (frame === Frame.Changing) this.isFrameDue = true;
    this.lastFrameTime = this.isFrameDue ? time : null;
    player.whenIdle(() => this.finishFrame(hasPainted));
  }

  finishFrame(hasPainted) {
    if (page.state === "poster") return;
    this.isFrameInFlight = false;
    if (hasPainted) {
      const loadedFraction = this.player.loadedFraction();
      element("loading").value = loadedFraction;
      element("loading").hidden = loadedFraction === 1;
      const isRunning = this.isRunning();
      element("play").textContent = isRunning ? "Pause" : "Play";
      element("play").hidden = isRunning === undefined;
      page.state = this.isFrameDue || loadedFraction < 1 ? "painting" : "resting";
    }
    if (this.isFrameDue) this.wake();
  }

  /** A page of detail that cannot be fetched leaves a coarser painting. Any other failure leaves only the poster. */
  handleFailure(error) {
    const hasPanicked = error instanceof WebAssembly.RuntimeError;
    if (page.state === "loading" || hasPanicked || this.player.hasFailed()) {
      showPoster(error.message);
      return;
    }
    showMessage(`Some of the painting is missing: ${error.message}.`);
    this.isFrameInFlight = false;
    this.failuresInRow += 1;
    if (this.failuresInRow < FAILURES_MAX) this.wake();
  }
}

/** Connects the buttons and the menu under the painting. */
function connectBar(player, loop) {
  element("play").addEventListener("click", () => loop.toggleRunning());
  element("home").addEventListener("click", () => {
    player.handleKey("Home", "Home", true, false);
    loop.wake();
  });

  const styleMenu = element("style");
  for (const name of Player.styleNames()) styleMenu.append(new Option(name, name));
  styleMenu.addEventListener("change", () => {
    showMessage("");
    player.setStyle(styleMenu.value);
    loop.wake();
  });

  element("full").hidden = !document.fullscreenEnabled;
  element("full").addEventListener("click", () => {
    if (document.fullscreenElement) document.exitFullscreen();
    else document.documentElement.requestFullscreen();
  });
}

/** Throws an error that says why, unless this browser can paint. */
async function requireWebGpu() {
  if (!isSecureContext) throw new Error("painting needs WebGPU, which browsers offer only over HTTPS or on localhost");
  if (!navigator.gpu) throw new Error("painting needs WebGPU, which this browser lacks or has turned off");
  const adapter = await navigator.gpu.requestAdapter();
  if (!adapter) throw new Error("painting needs WebGPU, and this browser has no GPU for that");
}

async function start() {
  document.body.classList.toggle("framed", window.self !== window.top);
  await requireWebGpu();
  await init();
  const player = await Player.open(canvas);
  const loop = new FrameLoop(player);

  // An observer reports once as soon as it starts, which asks for the first frame.
  new IntersectionObserver((entries) => loop.setVisible(entries.at(-1).isIntersecting)).observe(document.body);
  new ResizeObserver(loop.wake).observe(canvas);
  fetchEvents.addEventListener("change", loop.wake);
  handleInput(canvas, player, () => {
    element("hint").hidden = true;
    loop.wake();
  });
  connectBar(player, loop);
}

start().catch((error) => showPoster(error.message));
