// Panning and zooming the diagram.
const canvas = document.getElementById("canvas");
const sheet = document.getElementById("sheet");

const SMALLEST = 0.02;
const LARGEST = 3;
const READABLE = 0.72;
const MARGIN = 40;
const DRAG_THRESHOLD = 4;

export const camera = { x: 0, y: 0, scale: 1 };

export function moveTo(place) {
  Object.assign(camera, place);
  sheet.style.transform = `translate(${camera.x}px, ${camera.y}px) scale(${camera.scale})`;
}

export function panBy(dx, dy) {
  moveTo({ x: camera.x + dx, y: camera.y + dy });
}

export function zoomBy(factor, x = canvas.clientWidth / 2, y = canvas.clientHeight / 2) {
  const scale = Math.min(LARGEST, Math.max(SMALLEST, camera.scale * factor));
  const ratio = scale / camera.scale;
  moveTo({ scale, x: x - (x - camera.x) * ratio, y: y - (y - camera.y) * ratio });
}

export function fit(smallest = SMALLEST) {
  const { offsetWidth: width, offsetHeight: height } = sheet;
  const whole = Math.min(1, canvas.clientWidth / width, canvas.clientHeight / height);
  const scale = Math.max(smallest, whole);
  moveTo({ scale, x: (canvas.clientWidth - width * scale) / 2, y: 0 });
}

/** The whole drawing if it is readable so, and else the part around its root. */
export function fitReadably(root = sheet.querySelector(".node .box"), smallest = READABLE) {
  fit(smallest);
  if (!root) return;
  const [box, frame] = [root.getBoundingClientRect(), canvas.getBoundingClientRect()];
  const shift = frame.x + frame.width / 2 - (box.x + box.width / 2);
  const across = camera.x < 0 ? Math.min(-camera.x, Math.max(camera.x, shift)) : 0;
  panBy(across, box.bottom > frame.bottom ? frame.bottom - MARGIN - box.bottom : 0);
}

function showsWhole() {
  const [box, frame] = [sheet.getBoundingClientRect(), canvas.getBoundingClientRect()];
  return box.left > frame.left - 1 && box.right < frame.right + 1 && box.top > frame.top - 1 && box.bottom < frame.bottom + 1;
}

/** A tree that was all in view stays so as it grows, for as long as it is readable. */
export function keepingWhole(redraw) {
  const wasWhole = showsWhole();
  redraw();
  const fitting = Math.min(canvas.clientWidth / sheet.offsetWidth, canvas.clientHeight / sheet.offsetHeight);
  if (wasWhole && !showsWhole() && fitting >= READABLE) fit();
}

/** Pans no further than it must. */
export function bringIntoView(element) {
  const [box, frame] = [element.getBoundingClientRect(), canvas.getBoundingClientRect()];
  const shift = (start, end) =>
    Math.max(0, frame[start] + MARGIN - box[start]) || Math.min(0, frame[end] - MARGIN - box[end]);
  if (!showsWhole()) panBy(shift("left", "right"), shift("top", "bottom"));
}

function zoomAt(factor, { clientX, clientY }) {
  const frame = canvas.getBoundingClientRect();
  zoomBy(factor, clientX - frame.x, clientY - frame.y);
}

canvas.addEventListener("wheel", (event) => {
  event.preventDefault();
  const unit = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 16;
  const [dx, dy] = [event.deltaX * unit, event.deltaY * unit];
  if (event.ctrlKey || event.metaKey) zoomAt(Math.exp(-Math.max(-30, Math.min(30, dy)) / 150), event);
  else if (event.shiftKey) panBy(-(dx || dy), 0);
  else panBy(-dx, -dy);
}, { passive: false });

// What is in the middle stays there when the window is resized or the phone is turned.
let lastWidth = canvas.clientWidth;
window.addEventListener("resize", () => {
  panBy((canvas.clientWidth - lastWidth) / 2, 0);
  lastWidth = canvas.clientWidth;
});

const pointers = new Map();
const distance = (a, b) => Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY);

canvas.addEventListener("pointerdown", (event) => {
  if (event.button === 0 || event.button === 1) pointers.set(event.pointerId, event);
});

canvas.addEventListener("pointermove", (event) => {
  const last = pointers.get(event.pointerId);
  if (!last) return;
  if (!canvas.classList.contains("panning") && distance(event, last) < DRAG_THRESHOLD) return;
  canvas.classList.add("panning");
  canvas.setPointerCapture(event.pointerId);
  const other = [...pointers.values()].find((pointer) => pointer !== last);
  if (other) zoomAt(distance(event, other) / (distance(last, other) || 1), other);
  else panBy(event.clientX - last.clientX, event.clientY - last.clientY);
  pointers.set(event.pointerId, event);
});

for (const type of ["pointerup", "pointercancel"]) {
  window.addEventListener(type, (event) => {
    pointers.delete(event.pointerId);
    // After the click that ends a drag, which must not select anything.
    if (!pointers.size) setTimeout(() => canvas.classList.remove("panning"));
  });
}
