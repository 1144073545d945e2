// Times as text. Dates are the plant's wall clock, so they are kept in UTC, where every day has 24 hours.

import { plan } from "./plan.js";

export const [SECOND, MINUTE, HOUR, DAY] = [1000, 60_000, 3_600_000, 86_400_000];
export const WEEKDAYS = ["Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"];
export const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

export const hasDates = plan.origin !== undefined;
export const dateAt = (time) => new Date(Math.round(plan.origin + time * plan.unit));
export const timeAt = (milliseconds) => (milliseconds - plan.origin) / plan.unit;

const numbers = new Intl.NumberFormat("en", { maximumFractionDigits: 6 });
export const numberText = (value) => numbers.format(value);
export const percentText = (share) => `${Math.round(100 * share)}%`;
export const dayText = (date) => `${WEEKDAYS[date.getUTCDay()]} ${date.getUTCDate()} ${MONTHS[date.getUTCMonth()]}`;
export const clockText = (date) => date.toISOString().slice(-13, date.getUTCSeconds() ? -5 : -8);

export function momentText(time) {
  return hasDates ? `${dayText(dateAt(time))} ${clockText(dateAt(time))}` : numberText(time);
}

export function periodText(start, end) {
  if (start === end) return momentText(start);
  const oneDay = hasDates && dateAt(start).toISOString().slice(0, -14) === dateAt(end).toISOString().slice(0, -14);
  return `${momentText(start)} – ${oneDay ? clockText(dateAt(end)) : momentText(end)}`;
}

/** Midnight counts to the day that it ends, which is the day that the planner wrote. */
export function dueText(time) {
  return hasDates && dateAt(time) % DAY === 0 ? `${dayText(new Date(dateAt(time) - DAY))} 24:00` : momentText(time);
}

/** As in "2 d 4 h 30 min". */
export function lengthText(length) {
  if (!plan.unit) return numberText(length);
  const whole = Math.round(length * plan.unit);
  const counts = { d: whole / DAY, h: (whole % DAY) / HOUR, min: (whole % HOUR) / MINUTE };
  const parts = Object.entries(counts).map(([name, count]) => count >= 1 && `${Math.floor(count)} ${name}`);
  const seconds = whole % MINUTE && `${numberText((whole % MINUTE) / SECOND)} s`;
  return [...parts, seconds].filter(Boolean).join(" ") || "0";
}

export function statusText(order) {
  if (order.due === undefined) return `done ${hasDates ? "" : "at "}${momentText(order.completion)}`;
  return order.tardiness ? `▲ ${lengthText(order.tardiness)} late` : "on time";
}

/** Strings among the children become text nodes, so no name is ever read as markup. */
export function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children.filter(Boolean));
  return made;
}

/** A list of [name, value], less those without a value. */
export function factList(facts) {
  const given = facts.filter(([, value]) => value);
  return element("dl", "", ...given.flatMap(([name, value]) => [element("dt", "", name), element("dd", "", value)]));
}
