// Wires the controls to the view, and draws the first frame.

import { followKeys, ZOOM_STEP } from "./keyboard.js";
import { onStopClick } from "./map.js";
import { light, listOrders } from "./panel.js";
import { findBars, plan } from "./plan.js";
import { followPointer } from "./pointer.js";
import { drawScene } from "./scene.js";
import { squeezeClosedTimes } from "./squeeze.js";
import { arrange, changed, chart, fit, listedOrders, onChange, revealOrder, showPeriod, view, zoom } from "./view.js";
import { hasDates, MINUTE, momentText } from "./wording.js";

const byId = (id) => document.getElementById(id);
const search = byId("search");

function showMode() {
  const mode = document.querySelector("[name=mode]:checked").value;
  document.body.dataset.mode = mode;
  if (mode === "map") return;
  view.mode = mode;
  arrange();
  chart.scrollTop = 0;
  if (view.order) revealOrder(view.order);
}

function recolour() {
  view.colouring = byId("colouring").value;
  listOrders();
  changed();
}

function find() {
  const text = search.value.trim();
  const bars = text && findBars(text);
  view.found = bars ? { bars: new Set(bars), orders: new Set(bars.map((bar) => bar.order)) } : null;
  light(null);
  listOrders();
  arrange();
}

/** The order of exactly that name, or else the first that was found. */
function lightFound() {
  const orders = listedOrders();
  const order = orders.find((each) => each.name.toLowerCase() === search.value.trim().toLowerCase()) ?? orders[0];
  if (!order) return;
  light(order);
  revealOrder(order);
}

function resqueeze() {
  squeezeClosedTimes(byId("squeeze").checked);
  showPeriod(view.from, view.to);
}

function paint() {
  drawScene();
  const minute = hasDates && MINUTE / plan.unit;
  const precision =
    minute && view.to - view.from > 30 * minute ? minute : 10 ** Math.floor(Math.log10(view.to - view.from) - 2);
  const rounded = (time) => momentText(Math.round(time / precision) * precision);
  byId("period").textContent = `${rounded(view.from)} – ${rounded(view.to)}`;
}

onChange(paint);
byId("modes").addEventListener("change", showMode);
byId("colouring").addEventListener("change", recolour);
byId("squeeze").addEventListener("change", resqueeze);
byId("old-places").addEventListener("change", (event) => {
  view.showsMoves = event.target.checked;
  changed();
});
byId("zoom-in").addEventListener("click", () => zoom(ZOOM_STEP));
byId("zoom-out").addEventListener("click", () => zoom(1 / ZOOM_STEP));
byId("fit").addEventListener("click", fit);
search.addEventListener("input", find);
search.addEventListener("keydown", (event) => event.key === "Enter" && lightFound());
chart.addEventListener("scroll", changed);
onStopClick((index) => light(plan.orders[index]));
followPointer();
followKeys(search);
new ResizeObserver(() => chart.parentElement.clientHeight && arrange()).observe(chart.parentElement);
resqueeze();
recolour();
showMode();
