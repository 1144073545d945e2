// What is shown and where: the rows, the stretch of time, and what is picked out.

import { hasDueDates, isOperation, ordersByUrgency, plan, realMachines } from "./plan.js";
import { squeeze, unsqueeze } from "./squeeze.js";

export const chart = document.getElementById("chart");
export const AXIS_HEIGHT = 44;
export const LANE_HEIGHT = 38;
const DUE_LANE_HEIGHT = 22;
const MOST_LANES = 4;
const RIGHT_MARGIN = 14;
const ROW_HEIGHTS = { machines: [15, 84], workers: [18, 64], orders: [22, 44], load: [30, 84] };
const DEEPEST_ZOOM = 1e6;

export const view = {
  mode: "machines",
  colouring: "order",
  from: 0,
  to: plan.horizon,
  squeezed: [0, plan.horizon], // the same two, in the time that the axis runs in
  scrolled: 0,
  rows: [], // machines, workers, orders or resources
  rowOf: new Map(),
  lanes: [], // loads that stay in sight under the rows
  order: null, // whose route is lit
  cursor: null, // the bar that the keyboard is on
  hovered: null,
  showsMoves: false,
  found: null, // { bars, orders } while there is a search
  // In pixels. The rows fill the box from left to right and from top to bottom.
  box: { width: 0, height: 0, left: 0, right: 0, top: 0, bottom: 0, rowHeight: 0 },
};

export const pixelsPerUnit = () => (view.box.right - view.box.left) / (view.squeezed[1] - view.squeezed[0]);
export const xOfSqueezed = (squeezed) => view.box.left + (squeezed - view.squeezed[0]) * pixelsPerUnit();
export const xOf = (time) => xOfSqueezed(squeeze(time));
export const timeOf = (x) => unsqueeze(view.squeezed[0] + (x - view.box.left) / pixelsPerUnit());
export const yOf = (row) => view.box.top + row * view.box.rowHeight - view.scrolled;
export const rowAt = (y) => Math.floor((y - view.box.top + view.scrolled) / view.box.rowHeight);
export const rowOfBar = (bar) => view.rowOf.get(bar.worker ?? (view.mode === "orders" ? bar.order : bar.machine));
export const showsDueLane = () => hasDueDates && view.mode === "machines";

/** Whether a bar stands out: given the lit order, or else the search, or else what moved. */
export function isLit(bar) {
  const shown = bar.worker ? (bar.members ?? [bar.whole]) : [bar];
  if (view.order) return shown.some((each) => each.order === view.order);
  return shown.some((each) => (view.found ? view.found.bars.has(each) : !view.showsMoves || each.was?.moved));
}

/** Calls back at most once a frame, after anything has changed. */
export function onChange(paint) {
  view.paint = paint;
}

export function changed() {
  view.frame ??= requestAnimationFrame(() => {
    view.frame = null;
    view.scrolled = chart.scrollTop;
    view.paint();
  });
}

export function listedOrders() {
  return view.found ? ordersByUrgency.filter((order) => view.found.orders.has(order)) : ordersByUrgency;
}

export function arrange() {
  const { mode, box } = view;
  const load = [...plan.resources, ...realMachines, ...plan.workers];
  view.rows = { machines: plan.machines, workers: plan.workers, orders: listedOrders(), load }[mode];
  view.rowOf = new Map(view.rows.map((row, index) => [row, index]));
  const room = chart.parentElement.clientHeight;
  const lanes = Math.min(MOST_LANES, Math.floor(room / 4 / LANE_HEIGHT));
  view.lanes = (mode === "load" ? [plan.whole] : [plan.whole, ...plan.resources]).filter(Boolean).slice(0, lanes);
  box.top = AXIS_HEIGHT + (showsDueLane() ? DUE_LANE_HEIGHT : 0);
  const below = view.lanes.length * LANE_HEIGHT;
  const [least, most] = ROW_HEIGHTS[mode];
  box.rowHeight = Math.max(least, Math.min(most, Math.floor((room - box.top - below) / view.rows.length)));
  const needed = box.top + view.rows.length * box.rowHeight + below;
  box.height = Math.min(room, needed);
  box.bottom = box.height - below;
  document.getElementById("below").style.height = `${needed - box.height}px`;
  document.getElementById("canvas").style.height = `${box.height}px`;
  box.width = chart.clientWidth;
  const longest = view.rows.reduce((most, row) => Math.max(most, row.name.length), 12);
  box.left = Math.round(Math.min(7 * longest + 62, 250, 0.34 * box.width));
  box.right = box.width - RIGHT_MARGIN;
  changed();
}

function showSqueezed(from, to) {
  const last = squeeze(plan.reach);
  const length = Math.min(Math.max(to - from, plan.horizon / DEEPEST_ZOOM), last);
  const first = Math.max(0, Math.min((from + to - length) / 2, last - length));
  view.squeezed = [first, first + length];
  [view.from, view.to] = view.squeezed.map(unsqueeze);
  changed();
}

export const showPeriod = (from, to) => showSqueezed(squeeze(from), squeeze(to));
export const pan = (pixels) => showSqueezed(...view.squeezed.map((edge) => edge + pixels / pixelsPerUnit()));

/** The given time, or else the middle, stays where it is. */
export function zoom(factor, time) {
  const [from, to] = view.squeezed;
  const around = time === undefined ? (from + to) / 2 : squeeze(time);
  const bounded = Math.min(factor, ((to - from) * DEEPEST_ZOOM) / plan.horizon);
  showSqueezed(around - (around - from) / bounded, around + (to - around) / bounded);
}

export const fit = () => showPeriod(0, plan.horizon);

export function revealBar(bar) {
  const { left, right, top, bottom, rowHeight } = view.box;
  const y = (rowOfBar(bar) ?? 0) * rowHeight;
  chart.scrollTop = Math.min(y, Math.max(chart.scrollTop, y + rowHeight - (bottom - top)));
  if (xOf(bar.start) > right - 30 || xOf(bar.end) < left + 30) pan(xOf(bar.start) - (2 * left + right) / 3);
  changed();
}

/** Brings a whole route into sight, and comes closer if it would be too small to read. */
export function revealOrder(order) {
  const operations = order.bars.filter(isOperation);
  const times = [operations[0].start, order.completion, ...(order.tardiness ? [Math.max(0, order.due)] : [])];
  const [first, last] = [Math.min(...times), Math.max(...times)].map(squeeze);
  const tooSmall = operations.some((bar) => bar.end > bar.start && xOf(bar.end) - xOf(bar.start) < 3);
  const margin = Math.max((last - first) / 6, plan.horizon / 200);
  if (first < view.squeezed[0] || last > view.squeezed[1] || tooSmall) showSqueezed(first - margin, last + margin);
  revealBar(operations[0]);
}
