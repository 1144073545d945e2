// The keys. In the chart the arrows walk from bar to bar, and each bar's details are shown and read out.

import { light } from "./panel.js";
import { showDetails, showDetailsOfBar } from "./tooltip.js";
import { changed, chart, fit, pan, revealBar, rowAt, rowOfBar, view, zoom } from "./view.js";

export const ZOOM_STEP = 1.6;
const PAN_PIXELS = 120;
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/** The bar nearest to a time, in the first row from this one on that has any. */
function nearestBar(row, direction, time) {
  let index = row;
  while (view.rows[index]?.bars.length === 0) index += direction;
  const distance = (bar) => Math.max(bar.start - time, time - bar.end, 0);
  return view.rows[index]?.bars.reduce((best, bar) => (distance(bar) < distance(best) ? bar : best));
}

function walk(across, down) {
  const { cursor } = view;
  const row = cursor ? rowOfBar(cursor) : undefined;
  let next;
  if (row === undefined) next = nearestBar(rowAt(view.box.top), 1, view.from);
  else if (down) next = nearestBar(row + down, down, (cursor.start + cursor.end) / 2);
  else next = view.rows[row].bars[view.rows[row].bars.indexOf(cursor) + across];
  if (!next) return;
  view.cursor = next;
  revealBar(next);
  showDetailsOfBar(next);
}

function pressInChart(event) {
  const arrow = ARROWS[event.key];
  if (arrow && (event.shiftKey || view.mode === "load")) {
    pan(arrow[0] * PAN_PIXELS);
    chart.scrollTop += arrow[1] * PAN_PIXELS;
    showDetails(null);
  } else if (arrow) walk(...arrow);
  else if (event.key === "Enter" || event.key === " ") light(view.cursor?.order ?? null);
  else return;
  event.preventDefault();
}

export function followKeys(search) {
  const aroundCursor = () =>
    view.cursor?.start > view.from && view.cursor.start < view.to ? view.cursor.start : undefined;
  const anywhere = {
    "+": () => zoom(ZOOM_STEP, aroundCursor()),
    "=": () => zoom(ZOOM_STEP, aroundCursor()),
    "-": () => zoom(1 / ZOOM_STEP, aroundCursor()),
    0: fit,
    "/": () => search.focus(),
    Escape: () => light(null),
  };
  document.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey || event.target === search) return;
    if (Object.hasOwn(anywhere, event.key)) {
      event.preventDefault();
      showDetails(null);
      anywhere[event.key]();
    } else if (event.target === chart) pressInChart(event);
  });
  chart.addEventListener("blur", () => {
    view.cursor = null;
    showDetails(null);
    changed();
  });
}
