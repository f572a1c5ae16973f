// Turns the mouse, fingers and keys into moves of the player's camera.

/** The magnification for one notch of the wheel, as in the desktop's window. */
const ZOOM_PER_NOTCH = 1.15;
const PIXELS_PER_NOTCH = 100;
/** A wheel that reports lines gives three for a notch. */
const PIXELS_PER_LINE = 33;
/** A pinch on a touchpad comes as a wheel with Ctrl, in steps of fewer pixels than this. */
const PINCH_STEP_MAX = 50;
/** Those steps are so small that they are multiplied by this. */
const PINCH_GAIN = 6;
/** The bit of `PointerEvent.buttons` for the left mouse button, a finger or a pen. */
const PRIMARY_BUTTON = 1;

/** Lets the user move the `player`'s camera on the `canvas`. Calls `onMove` after each move. */
export function handleInput(canvas, player, onMove) {
  handlePointers(canvas, player, onMove);
  handleWheel(canvas, player, onMove);
  handleKeys(canvas, player, onMove);
}

/**
 * Measures the first two pointers, or a lone one. `right` and `up` are their midpoint, in canvas heights from the
 * canvas's centre. `gap` is the distance between them in pixels.
 */
function measureGesture(canvas, pointers) {
  const [first, second = first] = pointers.values();
  const box = canvas.getBoundingClientRect();
  const middleX = (first.x + second.x) / 2;
  const middleY = (first.y + second.y) / 2;
  return {
    right: (middleX - box.x - box.width / 2) / canvas.clientHeight,
    up: (box.y + box.height / 2 - middleY) / canvas.clientHeight,
    gap: Math.hypot(first.x - second.x, first.y - second.y),
  };
}

function handlePointers(canvas, player, onMove) {
  /** The position of each pointer that is down, by its id. */
  const pointers = new Map();
  const track = (event) => pointers.set(event.pointerId, { x: event.clientX, y: event.clientY });
  const forget = (event) => pointers.delete(event.pointerId);

  canvas.addEventListener("pointerdown", (event) => {
    canvas.setPointerCapture(event.pointerId);
    canvas.focus({ preventScroll: true });
    track(event);
  });
  canvas.addEventListener("pointermove", (event) => {
    if (!pointers.has(event.pointerId)) return;
    const before = measureGesture(canvas, pointers);
    track(event);
    const after = measureGesture(canvas, pointers);
    if (before.gap > 0) {
      // The camera zooms about the centre. To keep what is between two fingers there, pan it to the centre and back.
      player.drag(-before.right, -before.up, true);
      player.magnify(after.gap / before.gap);
      player.drag(after.right, after.up, true);
    } else {
      const pans = event.shiftKey || (event.buttons & ~PRIMARY_BUTTON) !== 0;
      player.drag(after.right - before.right, after.up - before.up, pans);
    }
    onMove();
  });
  canvas.addEventListener("pointerup", forget);
  canvas.addEventListener("pointercancel", forget);
  // The right button pans.
  canvas.addEventListener("contextmenu", (event) => event.preventDefault());
}

function handleWheel(canvas, player, onMove) {
  const onWheel = (event) => {
    // In a frame within another page, the wheel scrolls that page until the reader has clicked the painting.
    const isInUnfocusedFrame = window.self !== window.top && !document.hasFocus();
    if (isInUnfocusedFrame && !event.ctrlKey) return;
    event.preventDefault();

    let pixels = event.deltaY;
    if (event.deltaMode !== WheelEvent.DOM_DELTA_PIXEL) pixels *= PIXELS_PER_LINE;
    const isPinch = event.ctrlKey && Math.abs(event.deltaY) < PINCH_STEP_MAX;
    if (isPinch) pixels *= PINCH_GAIN;
    player.magnify(ZOOM_PER_NOTCH ** (-pixels / PIXELS_PER_NOTCH));
    onMove();
  };
  canvas.addEventListener("wheel", onWheel, { passive: false });
}

function handleKeys(canvas, player, onMove) {
  const onKey = (event) => {
    const isDown = event.type === "keydown";
    const isBrowserShortcut = isDown && (event.ctrlKey || event.metaKey || event.altKey);
    if (isBrowserShortcut) return;
    const isHandled = player.handleKey(event.key, event.code, isDown, event.shiftKey);
    if (isHandled) {
      event.preventDefault();
      onMove();
    }
  };
  canvas.addEventListener("keydown", onKey);
  canvas.addEventListener("keyup", onKey);
  canvas.addEventListener("blur", () => player.releaseKeys());
}
