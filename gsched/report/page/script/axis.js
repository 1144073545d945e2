// The time axis: plain numbers, or two tiers of dates.

import { clipped, colours, fill, pen, setFont, write } from "./brush.js";
import { plan } from "./plan.js";
import { isSqueezed } from "./squeeze.js";
import { AXIS_HEIGHT, pixelsPerUnit, view, xOf } from "./view.js";
import {
  clockText,
  DAY,
  dateAt,
  dayText,
  HOUR,
  hasDates,
  MINUTE,
  MONTHS,
  numberText,
  SECOND,
  timeAt,
  WEEKDAYS,
} from "./wording.js";

const [WEEK, MONTH, YEAR] = [7 * DAY, 30 * DAY, 360 * DAY]; // months and years stand for their real lengths
const A_MONDAY = 4 * DAY;
const STEPS = [
  ...[1, 5, 15, 30].flatMap((count) => [count * SECOND, count * MINUTE]),
  ...[1, 2, 3, 6, 12].map((count) => count * HOUR),
  ...[DAY, WEEK, MONTH, 3 * MONTH, YEAR, 10 * YEAR, 100 * YEAR, 1000 * YEAR],
].sort((a, b) => a - b);

/** The shortest round step that is this many pixels wide: in milliseconds with dates, else in the plan's unit. */
function stepOf(pixels) {
  const least = pixels / pixelsPerUnit();
  if (hasDates) return STEPS.find((step) => step >= least * plan.unit * (step === DAY ? 0.4 : 1)) ?? STEPS.at(-1);
  const power = 10 ** Math.floor(Math.log10(least));
  return power * [1, 2, 5, 10].find((factor) => factor * power >= least);
}

/** The times of a step's multiples, from the last before the view to the first after it. */
function multiples(step) {
  let [number, timeOfNumber] = [Math.floor(view.from / step), (count) => count * step];
  if (hasDates) {
    const [date, months] = [dateAt(view.from), step / MONTH];
    const month = 12 * (date.getUTCFullYear() - 2000) + date.getUTCMonth();
    number = Math.floor(step < MONTH ? (date - A_MONDAY) / step : month / months);
    timeOfNumber = (count) => timeAt(step < MONTH ? A_MONDAY + count * step : Date.UTC(2000, count * months));
  }
  const times = [timeOfNumber(number)];
  while (times.at(-1) < view.to) times.push(timeOfNumber(++number));
  return times;
}

export const roundTimes = (pixels) => multiples(stepOf(pixels));

function tickText(time, step) {
  if (!hasDates) return numberText(time);
  const date = dateAt(time);
  if (step < DAY) return clockText(date);
  if (step >= MONTH) return step < YEAR ? MONTHS[date.getUTCMonth()] : `${date.getUTCFullYear()}`;
  const roomy = (step / plan.unit) * pixelsPerUnit() > 52;
  return `${roomy ? `${WEEKDAYS[date.getUTCDay()]} ` : ""}${date.getUTCDate()}`;
}

/** Days above hours, months above days, years above months. Each name stays in sight as long as its period. */
function drawPeriods(step) {
  const period = step < DAY ? DAY : step < MONTH ? MONTH : YEAR;
  const times = multiples(period);
  setFont(12, 600);
  for (const [index, time] of times.slice(0, -1).entries()) {
    const date = dateAt(time);
    const name = { [DAY]: dayText(date), [MONTH]: MONTHS[date.getUTCMonth()], [YEAR]: "" }[period];
    const left = Math.max(xOf(time), view.box.left);
    const room = Math.min(xOf(times[index + 1]), view.box.width) - left - 8;
    const forms = [`${name} ${date.getUTCFullYear()}`.trim(), name, name.slice(0, -4), name.slice(0, 3)];
    const text = forms.find((form) => pen.measureText(form).width < room);
    fill(colours.rule, Math.round(xOf(time)), 4, 1, AXIS_HEIGHT - 4);
    write(text ?? "", left + 5, 13, colours.ink);
  }
}

const tickPixels = () => (hasDates ? 40 : 40 + 6 * numberText(Math.ceil(view.to)).length);

/** As [x, text], less those that squeezing leaves no room for. */
export function ticks() {
  const step = stepOf(tickPixels());
  const times = multiples(step).filter((time) => !hasDates || step >= DAY || !isSqueezed(time));
  setFont(11);
  return times
    .map((time) => [Math.round(xOf(time)), tickText(time, step)])
    .filter(([x, text], index) => !(xOf(times[index + 1]) - x < pen.measureText(text).width + 6));
}

export function drawAxis() {
  const { left, width } = view.box;
  const step = stepOf(tickPixels());
  clipped(left, 0, width, AXIS_HEIGHT, () => {
    if (hasDates && step < YEAR) drawPeriods(step);
    for (const [x, text] of ticks()) {
      fill(colours.rule, x, 26, 1, AXIS_HEIGHT - 26);
      write(text, x + 4, 34, colours.muted);
    }
  });
  fill(colours.rule, 0, AXIS_HEIGHT - 1, width, 1);
}
