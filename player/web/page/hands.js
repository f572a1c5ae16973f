// The mouse, fingers and keys, as moves of the player's camera.

/** The magnification for a hundred pixels of the wheel. */
const WHEEL_STEP = 1.15;

/** Where the pointers are on average, and how far apart. */
function measure(pointers) {
  const [a, b = a] = pointers.values();
  return { x: (a.x + b.x) / 2, y: (a.y + b.y) / 2, gap: Math.hypot(a.x - b.x, a.y - b.y) };
}

/** Calls `moved` after each move. */
export function listen(canvas, player, moved) {
  const pointers = new Map();
  const place = (event) => ({ x: event.clientX, y: event.clientY });
  canvas.addEventListener("pointerdown", (event) => {
    canvas.setPointerCapture(event.pointerId);
    canvas.focus({ preventScroll: true });
    pointers.set(event.pointerId, place(event));
  });
  canvas.addEventListener("pointermove", (event) => {
    if (!pointers.has(event.pointerId)) return;
    const before = measure(pointers);
    const after = measure(pointers.set(event.pointerId, place(event)));
    const [height, box] = [canvas.clientHeight, canvas.getBoundingClientRect()];
    const fromCentre = ({ x, y }) => [(x - box.x - box.width / 2) / height, (box.y + box.height / 2 - y) / height];
    const [[x, y], [toX, toY]] = [before, after].map(fromCentre);
    if (before.gap > 0) {
      // What is between two fingers stays between them.
      player.drag(-x, -y, true);
      player.magnify(after.gap / before.gap);
      player.drag(toX, toY, true);
    } else {
      player.drag(toX - x, toY - y, event.shiftKey || (event.buttons & ~1) !== 0);
    }
    moved();
  });
  for (const name of ["pointerup", "pointercancel"]) {
    canvas.addEventListener(name, (event) => pointers.delete(event.pointerId));
  }
  canvas.addEventListener("contextmenu", (event) => event.preventDefault());
  const wheel = (event) => {
    // A reader who is scrolling past a frame in another page is not caught by it.
    if (window.self !== window.top && !document.hasFocus() && !event.ctrlKey) return;
    event.preventDefault();
    // A pinch on a touchpad comes as a slow wheel with Ctrl.
    const pixels = event.deltaY * (event.deltaMode === 0 ? 1 : 33) * (event.ctrlKey && Math.abs(event.deltaY) < 50 ? 6 : 1);
    player.magnify(WHEEL_STEP ** (-pixels / 100));
    moved();
  };
  canvas.addEventListener("wheel", wheel, { passive: false });
  for (const name of ["keydown", "keyup"]) {
    canvas.addEventListener(name, (event) => {
      const isDown = name === "keydown";
      if (isDown && (event.ctrlKey || event.metaKey || event.altKey)) return;
      if (!player.key(event.key, event.code, isDown, event.shiftKey)) return;
      event.preventDefault();
      moved();
    });
  }
  canvas.addEventListener("blur", () => player.release());
}
