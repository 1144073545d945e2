// Mouse and touch: the wheel or two fingers zoom, a drag pans, a click lights up an order.

import { canvas } from "./brush.js";
import { light } from "./panel.js";
import { detailsAt, showDetails } from "./tooltip.js";
import { changed, chart, pan, timeOf, view, zoom } from "./view.js";

const CLICK_PIXELS = 4;
const pressed = new Map(); // the last event of each pointer that is down
let travelled = 0;

function hover(event) {
  const details = event && detailsAt(event.offsetX, event.offsetY);
  showDetails(details, event?.offsetX, event?.offsetY);
  canvas.style.cursor = details?.order ? "pointer" : "";
  if (view.hovered !== details?.bar) {
    view.hovered = details?.bar;
    changed();
  }
}

function drag(event) {
  const last = pressed.get(event.pointerId);
  const other = [...pressed.values()].find((each) => each !== last);
  pressed.set(event.pointerId, event);
  travelled += Math.hypot(event.clientX - last.clientX, event.clientY - last.clientY);
  if (travelled <= CLICK_PIXELS) return;
  hover(null);
  if (other) {
    const apart = (from) => Math.max(20, Math.abs(from.clientX - other.clientX));
    zoom(apart(event) / apart(last), timeOf(other.clientX - canvas.getBoundingClientRect().left));
  } else {
    pan(last.clientX - event.clientX);
    chart.scrollTop += last.clientY - event.clientY;
  }
}

function turnWheel(event) {
  hover(null);
  if (event.offsetX < view.box.left) return; // over the names it scrolls the rows
  event.preventDefault();
  const pixels = event.deltaMode ? 30 : 1;
  if (event.shiftKey || Math.abs(event.deltaX) > Math.abs(event.deltaY)) pan((event.deltaX || event.deltaY) * pixels);
  else zoom(Math.exp(-event.deltaY * pixels * (event.ctrlKey ? 0.006 : 0.002)), timeOf(event.offsetX));
}

export function followPointer() {
  canvas.addEventListener("pointerdown", (event) => {
    if (event.button) return;
    travelled = 0;
    pressed.set(event.pointerId, event);
    canvas.setPointerCapture(event.pointerId);
  });
  canvas.addEventListener("pointermove", (event) => (pressed.has(event.pointerId) ? drag(event) : hover(event)));
  canvas.addEventListener("lostpointercapture", (event) => pressed.delete(event.pointerId));
  canvas.addEventListener("pointerleave", () => hover(null));
  canvas.addEventListener("wheel", turnWheel, { passive: false });
  canvas.addEventListener("click", (event) => {
    if (travelled > CLICK_PIXELS) return;
    view.cursor = null;
    light(detailsAt(event.offsetX, event.offsetY)?.order ?? null);
  });
}
