// One frame of the chart. Only the rows and the stretch of time in sight are drawn.

import { drawAxis, roundTimes, ticks } from "./axis.js";
import { drawBars, drawOldPlaces, drawOrderRow, drawRoute, outline } from "./bars.js";
import { canvas, clipped, colours, fill, markDue, pen, setFont, shadeClosed, shortened, write } from "./brush.js";
import { drawLoad, LOAD_PIXELS } from "./loads.js";
import { isLate, plan } from "./plan.js";
import { AXIS_HEIGHT, LANE_HEIGHT, listedOrders, rowAt, rowOfBar, showsDueLane, view, xOf, yOf } from "./view.js";
import { percentText } from "./wording.js";

function clear() {
  const { width, height } = view.box;
  const size = [width, height].map((length) => Math.round(length * devicePixelRatio));
  if (canvas.width !== size[0] || canvas.height !== size[1]) [canvas.width, canvas.height] = size;
  pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  pen.textBaseline = "middle";
  fill(colours.paper, 0, 0, width, height);
}

/** A row's name, and beside it how busy it is or that it is late. */
function drawName(row, y, height) {
  const { left, width } = view.box;
  const strong = row.bottleneck || row === view.order;
  const remark = row.busy === undefined ? (isLate(row) ? "▲ late" : "") : percentText(row.busy);
  if (!row.off) fill(colours.faint, 0, Math.round(y + height) - 1, width, 1);
  else if (row.title) fill(colours.rule, 0, Math.round(y) - 1, width, 1);
  setFont(height < 20 ? 11 : 12.5, strong ? 700 : 400);
  write(shortened(row.title ?? row.name, left - 58), 12, y + height / 2, colours.ink);
  setFont(11, strong ? 700 : 400);
  write(remark, left - 8, y + height / 2, isLate(row) ? colours.late : colours.muted, "right");
}

/** Strips are [row, y, height]; each is drawn over its closed times and the grid. */
function drawStrips(strips, top, bottom, draw) {
  const { left, width } = view.box;
  clipped(left, top, width, bottom, () => {
    for (const [row, y, height] of strips) shadeClosed(row.closed ?? plan.closed, y, height);
    for (const [x] of ticks()) fill(colours.faint, x, top, 1, bottom - top);
  });
  clipped(0, top, width, bottom, () => {
    for (const strip of strips) drawName(...strip);
  });
  clipped(left, top, width, bottom, () => {
    for (const strip of strips) draw(...strip);
  });
}

function drawHighlights() {
  if (view.order) drawRoute(view.order);
  pen.lineWidth = 2;
  if (view.hovered && rowOfBar(view.hovered) !== undefined) outline(view.hovered, colours.ink, 0);
  if (view.cursor && rowOfBar(view.cursor) !== undefined) outline(view.cursor, colours.accent, 3);
}

export const markedOrders = () => (view.order ? [view.order] : listedOrders());

function drawDueLane() {
  const { left, top, width } = view.box;
  const middle = (AXIS_HEIGHT + top) / 2;
  setFont(11);
  write("Due dates", 12, middle, colours.muted);
  fill(colours.rule, 0, top - 1, width, 1);
  const inSight = markedOrders().filter((order) => order.due >= view.from && order.due <= view.to);
  // The late ones come first in the list, and each place gets one mark.
  const marks = new Map(inSight.reverse().map((order) => [Math.round(xOf(order.due)), isLate(order)]));
  clipped(left - 6, AXIS_HEIGHT, width, top, () => {
    for (const [x, late] of marks) markDue(x, middle, late);
  });
}

function drawMoment(time, text, colour, dashes) {
  const { top, height, right } = view.box;
  if (!(time >= view.from && time <= view.to)) return;
  const x = Math.round(xOf(time));
  pen.strokeStyle = colour;
  pen.lineWidth = 2;
  pen.setLineDash(dashes);
  pen.stroke(new Path2D(`M${x} ${top}V${height}`));
  pen.setLineDash([]);
  pen.lineWidth = 1;
  setFont(11, 600);
  const width = pen.measureText(text).width + 12;
  const left = Math.min(x - width / 2, right - width);
  fill(colour, left, AXIS_HEIGHT - 19, width, 18);
  write(text, left + 6, AXIS_HEIGHT - 10, colours.paper);
}

export function drawScene() {
  const { left, top, bottom, width, height, rowHeight } = view.box;
  clear();
  drawAxis();
  const periods = roundTimes(LOAD_PIXELS);
  const drawItsLoad = (row, y, tall) => drawLoad(row, periods, y, tall);
  const first = Math.max(0, rowAt(top));
  const rows = view.rows.slice(first, rowAt(bottom) + 1).map((row, index) => [row, yOf(first + index), rowHeight]);
  drawStrips(rows, top, bottom, { orders: drawOrderRow, load: drawItsLoad }[view.mode] ?? drawBars);
  if (view.showsMoves && view.mode !== "load") clipped(left, top, width, bottom, drawOldPlaces);
  if (view.mode !== "load") clipped(left, top, width, bottom, drawHighlights);
  const lanes = view.lanes.map((row, index) => [row, bottom + index * LANE_HEIGHT, LANE_HEIGHT]);
  drawStrips(lanes, bottom, height, drawItsLoad);
  fill(colours.muted, 0, bottom - 1, width, 1);
  fill(colours.rule, left - 1, 0, 1, height);
  if (showsDueLane()) drawDueLane();
  drawMoment(plan.now, "now", colours.now, []);
  drawMoment(view.order?.due, "due", isLate(view.order) ? colours.late : colours.muted, [5, 4]);
}
