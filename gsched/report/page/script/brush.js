// The canvas, its colours, and the strokes that all parts of the chart share.

import { firstIndex } from "./plan.js";
import { squeeze, squeezeAll } from "./squeeze.js";
import { pixelsPerUnit, view, xOfSqueezed } from "./view.js";

export const canvas = document.getElementById("canvas");
export const pen = canvas.getContext("2d", { alpha: false });

const styles = getComputedStyle(document.documentElement);
const { fontFamily } = styles;
const COLOUR_NAMES = "paper ink muted rule faint closed accent accent-soft late late-soft setup setup-soft now calm";
/** From page.css, so that the chart and its key agree. */
export const colours = Object.fromEntries(
  COLOUR_NAMES.split(" ").map((name) => [name, styles.getPropertyValue(`--${name}`).trim()]),
);

/** Light enough for dark text; neighbours in the order are far apart in hue. */
export function distinctColour(index) {
  return `hsl(${Math.round(209 + index * 222.49) % 360} 58% ${[76, 68, 83][index % 3]}%)`;
}

export function hatching(background, stroke, crossed) {
  const tile = Object.assign(document.createElement("canvas"), { width: 6, height: 6 }).getContext("2d");
  tile.fillStyle = background;
  tile.fillRect(0, 0, 6, 6);
  tile.strokeStyle = stroke;
  tile.stroke(new Path2D(`M-1 7L7-1M-1 1L1-1M5 7L7 5${crossed ? "M-1-1L7 7" : ""}`));
  return pen.createPattern(tile.canvas, "repeat");
}

export function fill(style, x, y, width, height) {
  pen.fillStyle = style;
  pen.fillRect(x, y, width, height);
}

/** In whole pixels, and never far outside the canvas. */
export function pixelOf(squeezed) {
  return Math.round(Math.min(Math.max(xOfSqueezed(squeezed), view.box.left - 10), view.box.width + 10));
}

/** Left and right, at least a pixel apart. */
export function edges(start, end) {
  const left = pixelOf(squeeze(start));
  return [left, Math.max(left + 1, pixelOf(squeeze(end)))];
}

export function clipped(left, top, right, bottom, draw) {
  pen.save();
  pen.beginPath();
  pen.rect(left, top, right - left, bottom - top);
  pen.clip();
  draw();
  pen.restore();
}

export function setFont(size, weight = 400) {
  pen.font = `${weight} ${size}px ${fontFamily}`;
}

export function write(text, x, y, colour, align = "left") {
  pen.fillStyle = colour;
  pen.textAlign = align;
  pen.fillText(text, x, y);
}

export function shortened(text, room) {
  const width = pen.measureText(text).width;
  if (width <= room) return text;
  const letters = [...text];
  return `${letters.slice(0, Math.max(0, Math.floor((letters.length * room) / width) - 2)).join("")}…`;
}

export function shadeClosed(closed, top, height) {
  const [periods, [from, to]] = [squeezeAll(closed), view.squeezed];
  const least = 1 / pixelsPerUnit(); // a year of nights would otherwise hide the days
  pen.fillStyle = colours.closed;
  for (let index = firstIndex(periods, (period) => period[1] > from); periods[index]?.[0] < to; index++) {
    const [start, end] = periods[index];
    if (end - start >= least) pen.fillRect(pixelOf(start), top, pixelOf(end) - pixelOf(start), height);
  }
}

/** A due date: a hollow diamond if it is met, a solid triangle if not. */
export function markDue(x, y, late, size = 5) {
  pen.beginPath();
  pen.moveTo(x, y - size);
  pen.lineTo(x + size, late ? y + size : y);
  if (!late) pen.lineTo(x, y + size);
  pen.lineTo(x - size, late ? y + size : y);
  pen.closePath();
  pen.fillStyle = late ? colours.late : colours.paper;
  pen.strokeStyle = late ? colours.paper : colours.muted;
  pen.fill();
  pen.stroke();
}
