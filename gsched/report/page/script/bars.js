// The bars of one row, and the route of the lit order.

import { colours, distinctColour, edges, fill, hatching, markDue, pen, pixelOf, setFont } from "./brush.js";
import { families, isLate, isMilestone, isOperation, plan } from "./plan.js";
import { squeezeAll } from "./squeeze.js";
import { isLit, pixelsPerUnit, rowOfBar, view, xOf, yOf } from "./view.js";

const FADED = plan.orders.length > 40 ? 0.2 : 0.45; // the more bars there are, the further they must step back
export const PIN_PIXELS = 6; // half the width of a milestone's head
const LETTER_PIXELS = 6.2;
// Of all that is not an operation: the filling, and the share of an operation's height.
const LOOKS = {
  setup: [hatching("#fff3d6", colours.setup, false), 0.62],
  maintenance: [hatching("#eceef2", colours.muted, true), 1],
  blocked: [hatching(colours.paper, colours.muted, false), 0.4],
  travel: [colours.muted, 0.08],
};
const orderColours = plan.orders.map((order) => distinctColour(order.index));
const familyColours = new Map(families.map((family, index) => [family, distinctColour(index)]));

export function colourOf(bar) {
  if (view.colouring === "order") return orderColours[bar.order.index];
  if (view.colouring === "family") return familyColours.get(bar.family) ?? colours.rule;
  return isLate(bar.order) ? colours["late-soft"] : colours.calm;
}

/** The top and the height of a bar in the row that starts at y. */
export function levelOf(bar, y) {
  const { rowHeight } = view.box;
  const full = Math.round(Math.min(rowHeight - 3, 0.66 * rowHeight + 2, 52));
  // An order's set-up may run while its previous operation does, so it lies under the operations.
  if (view.mode === "orders" && !isOperation(bar)) return [Math.round(y + (rowHeight + full) / 2) - 1, 4];
  const height = Math.max(1, Math.round(full * (LOOKS[bar.kind]?.[1] ?? 1)));
  // The members of a load, and the shares of a worker, lie one under the other.
  const [offset, share] = (view.mode !== "orders" && bar.band) || [0, 1];
  const [top, bottom] = [offset, offset + share].map((part) =>
    Math.round(y + (rowHeight - height) / 2 + part * height),
  );
  return [top, Math.max(1, bottom - top)];
}

/** The left and right edges of a bar's pieces. A pause too short to see does not break it. */
function visiblePieces(bar) {
  const pieces = [];
  let last = null;
  for (const piece of squeezeAll(bar.pieces)) {
    const left = pixelOf(piece[0]);
    if (!last || left - last.right >= 2) {
      last = { left, right: left + 1 };
      pieces.push(last);
    }
    last.right = Math.max(last.right, pixelOf(piece[1]));
  }
  return pieces;
}

function fillingOf(bar, width) {
  if (isOperation(bar)) return colourOf(bar);
  return bar.kind === "setup" && width < 5 ? colours["setup-soft"] : LOOKS[bar.kind][0];
}

function drawBar(bar, y) {
  const work = bar.work * pixelsPerUnit();
  if (bar.kind === "setup" && work < 1.5) return; // seen from afar, set-ups would only speckle the operations
  const [top, height] = levelOf(bar, y);
  const underline = isOperation(bar) && isLate(bar.order) ? Math.min(height >> 1, height < 18 ? 2 : 4) : 0;
  let widest = [0, 0];
  let lastRight = null;
  for (const { left, right } of visiblePieces(bar)) {
    const width = right - left - (right - left > 3); // a hairline between neighbours
    if (lastRight && work > 4) fill(colours.muted, lastRight, top + (height >> 1), left - lastRight, 1);
    fill(fillingOf(bar, width), left, top, width, height);
    if (underline) fill(colours.late, left, top + height - underline, width, underline);
    if (width > widest[1]) widest = [left, width];
    lastRight = left + width;
  }
  if (isOperation(bar) && widest[1] >= 11 && height >= 11 && !isCrowded(bar))
    label(bar, ...widest, top, height - underline);
}

/** Whether the stripes of its load are too thin for their names. */
function isCrowded(bar) {
  return view.mode === "machines" && levelOf({ kind: bar.kind }, 0)[1] < 11 * (bar.members?.length ?? 0);
}

/** A frame around all the members. Where it is crowded, it has their number. */
function frameLoad(bar, y) {
  const [top, height] = levelOf({ kind: bar.kind }, y);
  const pieces = visiblePieces(bar);
  pen.strokeStyle = pen.fillStyle = colours.ink;
  pen.lineWidth = 1;
  for (const { left, right } of pieces)
    if (right - left > 4) pen.strokeRect(left + 0.5, top + 0.5, right - left - 2, height - 1);
  const { left, right } = pieces[0];
  const text = fitting(
    [`${bar.members.length} ${plan.words.orders.toLowerCase()}`, `×${bar.members.length}`],
    right - left,
  );
  if (text && height >= 11 && isCrowded(bar)) pen.fillText(text, (left + right) / 2, top + height / 2);
}

/** A pin, since a diamond is a due date. */
function drawMilestone(bar, y) {
  const [[top, height], [x]] = [levelOf(bar, y), edges(bar.start, bar.end)];
  const head = new Path2D(`M${x + 0.5 - PIN_PIXELS} ${top - 2}h${2 * PIN_PIXELS}l${-PIN_PIXELS} 11z`);
  pen.strokeStyle = isLate(bar.order) ? colours.late : colours.ink;
  pen.lineWidth = 1;
  fill(pen.strokeStyle, x, top, 1, height);
  pen.fillStyle = colourOf(bar);
  pen.fill(head);
  pen.stroke(head);
}

/** "Mill 2" is known as M2. */
function machineForms(name) {
  const number = name.match(/[^\s_-]*\d$/)?.[0];
  return [name, number && number !== name && [...name][0] + number, `${name.slice(0, 7)}…`, `${name.slice(0, 3)}…`];
}

/** The first of the forms that fits into so many pixels. */
function fitting(forms, pixels) {
  return forms.find((form) => form && form.length <= Math.floor((pixels - 3) / LETTER_PIXELS));
}

/** Across the bar, or else upright. A worker's bar says where they are. */
function label(bar, left, width, top, height) {
  const forms =
    view.mode === "orders" && plan.whole ? machineForms(bar.machine.name) : [bar.order.name, ...bar.order.forms];
  const [x, y] = [left + width / 2, top + height / 2 + 0.5];
  const second = bar.worker
    ? !bar.machine.off && fitting(machineForms(bar.machine.name), width)
    : plan.numbered && `step ${bar.step}`;
  const twoLines = height >= 30 && second && width > LETTER_PIXELS * second.length;
  const fuller = second && !twoLines && `${forms[0]} · ${bar.worker ? bar.machine.name : bar.step}`;
  const across = fitting([fuller, ...forms], width);
  const upright = !across && height > width && fitting(forms, height);
  if (!across && !upright) return;
  pen.fillStyle = colours.ink;
  if (across) pen.fillText(across, x, y - (twoLines ? 6 : 0), width - 2);
  if (across && twoLines) pen.fillText(second, x, y + 7, width - 2);
  if (upright) {
    pen.save();
    pen.translate(x + 0.5, y);
    pen.rotate(-Math.PI / 2);
    pen.fillText(upright, 0, 0, height - 2);
    pen.restore();
  }
}

function drawWindow(bar, y) {
  const [left, right] = edges(...bar.window);
  const level = Math.round(y + view.box.rowHeight) - 4;
  fill(colours.muted, left, level, right - left, 1);
  for (const x of [left, right - 1]) fill(colours.muted, x, level - 2, 1, 5);
}

export function drawBars(row, y) {
  setFont(11);
  pen.textAlign = "center";
  const fading = view.order || view.found || view.showsMoves;
  const milestones = [];
  for (const bar of row.bars) {
    if (!bar.window && (bar.end < view.from || bar.start > view.to)) continue;
    if (fading) pen.globalAlpha = isLit(bar) ? 1 : FADED;
    if (isMilestone(bar)) milestones.push(bar);
    else drawBar(bar, y);
    if (bar.window) drawWindow(bar, y);
    if (view.mode === "machines" && bar.members?.[1] && bar === bar.members.at(-1)) frameLoad(bar, y);
  }
  for (const bar of milestones) {
    if (fading) pen.globalAlpha = isLit(bar) ? 1 : FADED;
    drawMilestone(bar, y); // last, so that no neighbour covers it
  }
  pen.globalAlpha = 1;
}

/** In an order's own row: a thread from its release to its completion, heavy where it is past due. */
export function drawOrderRow(order, y) {
  const middle = Math.round(y + view.box.rowHeight / 2);
  const thread = (colour, start, thickness) => {
    const [left, right] = edges(start, order.completion);
    fill(colour, left, middle - (thickness >> 1), right - left, thickness);
  };
  thread(colours.rule, order.release, 1);
  fill(colours.muted, Math.round(xOf(order.release)), middle - 4, 1, 9);
  if (isLate(order)) thread(colours.late, order.due, 3);
  drawBars(order, y);
  if (order.due !== undefined) markDue(xOf(order.due), middle, isLate(order), 6);
}

export function outline(bar, colour, gap) {
  const [top, height] = levelOf(bar, yOf(rowOfBar(bar)));
  const [left, right] = edges(bar.start, bar.end);
  pen.strokeStyle = colour;
  pen.strokeRect(left - gap, top - gap, right - left + 2 * gap - 1, height + 2 * gap);
}

export function drawRoute(order) {
  const middleOf = (bar) => yOf(rowOfBar(bar) + 0.5);
  pen.lineWidth = 1.5;
  for (const bar of order.bars.filter((each) => isOperation(each) && rowOfBar(each) !== undefined)) {
    const [x, y] = [xOf(bar.start), middleOf(bar)];
    for (const before of bar.after.filter((each) => ![undefined, rowOfBar(bar)].includes(rowOfBar(each)))) {
      const [fromX, fromY] = [xOf(before.end), middleOf(before)];
      const bend = Math.min(40, Math.max(12, (x - fromX) / 2));
      pen.strokeStyle = pen.fillStyle = colours.ink;
      pen.stroke(new Path2D(`M${fromX} ${fromY}C${fromX + bend} ${fromY} ${x - bend - 5} ${y} ${x - 5} ${y}`));
      pen.fill(new Path2D(`M${x} ${y}l-7 -4v8z`));
    }
    outline(bar, colours.ink, 0);
  }
  pen.lineWidth = 1;
}

/** A dashed outline where each moved bar was, and a line from there to where it is. */
export function drawOldPlaces() {
  pen.strokeStyle = colours.accent;
  for (const bar of plan.bars.filter((each) => each.was?.moved && isLit(each) && rowOfBar(each) !== undefined)) {
    const row = view.mode === "machines" ? (bar.was.row ?? rowOfBar(bar)) : rowOfBar(bar);
    const [top, height] = levelOf({ kind: bar.kind }, yOf(row));
    const [left, right] = edges(bar.was.start, bar.was.end);
    pen.setLineDash([3, 2]);
    pen.strokeRect(left + 0.5, top - 1.5, right - left - 1, height + 3);
    pen.setLineDash([]);
    const [from, to] = [xOf(bar.was.start), xOf(bar.start)];
    const [high, low] = [top - 1.5, levelOf(bar, yOf(rowOfBar(bar)))[0]];
    pen.stroke(new Path2D(`M${from} ${high}Q${(from + to) / 2} ${Math.min(high, low) - 10} ${to} ${low}`));
  }
}
