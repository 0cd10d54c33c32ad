// Tells a tap on the map from a pan, a pinch and the dragging of an area.

const TAP_SLACK = 6; // pixels that a tap may slide
const TAP_TIME = 600; // milliseconds; a longer touch is a hand at rest
const FOCUS_TIME = 300; // milliseconds; the click that brings the window forward is no order

// `to` has tap(pixel, isMouse), pan(across, down), zoom(pixel, factor), isDrawing() and
// draw(from, to, isFinished).
function watchGestures(canvas, to) {
  const pointers = new Map(), pixelOf = (event) => [event.offsetX, event.offsetY];
  const apart = (one, other) => Math.hypot(one[0] - other[0], one[1] - other[1]);
  let first = null, focusedAt = -Infinity;

  addEventListener("focus", (event) => { focusedAt = event.timeStamp; });
  canvas.oncontextmenu = (event) => event.preventDefault();
  canvas.onpointerdown = (event) => {
    if (event.button) return;
    canvas.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, pixelOf(event));
    if (pointers.size > 1 && to.isDrawing()) to.draw(null);
    first = pointers.size > 1 ? null : { pixel: pixelOf(event), time: event.timeStamp, hasMoved: false };
  };
  canvas.onpointermove = (event) => {
    const before = pointers.get(event.pointerId), pixel = pixelOf(event);
    if (!before || (first && !first.hasMoved && apart(pixel, first.pixel) <= TAP_SLACK)) return;
    if (first) first.hasMoved = true;
    const other = [...pointers.values()].find((each) => each !== before);
    pointers.set(event.pointerId, pixel);
    if (first && to.isDrawing()) return to.draw(first.pixel, pixel, false);
    if (other && apart(before, other) && apart(pixel, other)) {
      to.zoom(other, apart(pixel, other) / apart(before, other));
    }
    if (!other) to.pan(pixel[0] - before[0], pixel[1] - before[1]);
  };
  canvas.onpointerup = (event) => {
    if (!pointers.delete(event.pointerId) || !first) return;
    const { pixel, time, hasMoved } = first;
    first = null;
    if (hasMoved && to.isDrawing()) to.draw(pixel, pixelOf(event), true);
    if (hasMoved || event.timeStamp - time > TAP_TIME || time - focusedAt < FOCUS_TIME) return;
    to.tap(pixel, event.pointerType === "mouse");
  };
  canvas.onpointercancel = (event) => {
    pointers.delete(event.pointerId);
    first = null;
    if (to.isDrawing()) to.draw(null);
  };
  canvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    to.zoom(pixelOf(event), event.deltaY < 0 ? 1.15 : 1 / 1.15);
  }, { passive: false });
}
