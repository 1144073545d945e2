// What lies under the pointer, and the details shown for it.

import { roundTimes } from "./axis.js";
import { levelOf, PIN_PIXELS } from "./bars.js";
import { LOAD_PIXELS, loadOf } from "./loads.js";
import { isLate, isMilestone, isOperation, plan } from "./plan.js";
import { markedOrders } from "./scene.js";
import { AXIS_HEIGHT, chart, LANE_HEIGHT, rowAt, rowOfBar, timeOf, view, xOf, yOf } from "./view.js";
import { dueText, element, factList, lengthText, numberText, percentText, periodText, statusText } from "./wording.js";

const tooltip = document.getElementById("tooltip");
const KIND_NAMES = { setup: "Set-up", maintenance: "Maintenance", blocked: "Blocked", travel: "Travel" };
const SLACK_PIXELS = 3;
const MOST_DUE_LISTED = 8;

function barDetails(bar) {
  const { order, work } = bar;
  const paused = bar.end - bar.start - work;
  const name = order && `${order.name}${plan.numbered ? `, step ${bar.step}` : ""}`;
  const facts = [
    [plan.words.machine, !bar.machine.off && bar.machine.name],
    ["When", periodText(bar.start, bar.end)],
    ["Was", bar.was && [bar.was.machine, periodText(bar.was.start, bar.was.end)].filter(Boolean).join(", ")],
    ["Takes", !isMilestone(bar) && lengthText(work)],
    [
      "Paused",
      bar.kind !== "maintenance" &&
        paused > 1e-7 &&
        `${lengthText(paused)}, while closed${bar.staff ? " or not staffed" : ""}`,
    ],
    ["Workers", bar.staff],
    ["Share", bar.worker && bar.band[1] < 1 && percentText(bar.band[1])],
    ["Load", bar.members && `${bar.members.map((member) => member.order.name).join(", ")}: ${bar.fill}`],
    ["Window", bar.window && periodText(...bar.window)],
    ["Family", bar.family],
    ["Needs", bar.needs],
    ["Due", order?.due !== undefined && `${dueText(order.due)} (${statusText(order)})`],
    ...(order?.notes ?? []),
    ...(bar.notes ?? []),
  ];
  const kind = isMilestone(bar) ? "Milestone" : KIND_NAMES[bar.kind];
  return { bar, order, title: [kind, name].filter(Boolean).join(": "), facts };
}

function barAt(row, x, y) {
  const distance = (bar) => Math.max(xOf(bar.start) - x, x - xOf(bar.end), 0);
  const near = row.bars.filter((bar) => distance(bar) <= (isMilestone(bar) ? PIN_PIXELS : SLACK_PIXELS));
  const isBeside = (bar) => {
    const [top, height] = levelOf(bar, yOf(rowOfBar(bar)));
    return Boolean(bar.band) && (y < top || y > top + height);
  };
  const rank = (bar) => distance(bar) + isBeside(bar) / 2 + (isMilestone(bar) ? -PIN_PIXELS : isOperation(bar) ? 0 : 1);
  return near.sort((a, b) => rank(a) - rank(b))[0];
}

function loadDetails(row, time) {
  const times = roundTimes(LOAD_PIXELS);
  const next = times.findIndex((each) => each > time);
  if (next < 1) return null;
  const share = loadOf(row, times[next - 1], times[next]);
  const facts = [
    ["When", periodText(times[next - 1], times[next])],
    ["Load", share === null ? "closed" : percentText(share)],
    ["In use", row.capacity && share && `${numberText(+(share * row.capacity).toFixed(1))} of ${row.capacity}`],
  ];
  return { title: row.name, facts };
}

function dueDetails(x) {
  const near = markedOrders().filter((order) => Math.abs(xOf(order.due) - x) <= 6);
  const facts = near.slice(0, MOST_DUE_LISTED).map((each) => [each.name, `${dueText(each.due)} (${statusText(each)})`]);
  if (near.length > MOST_DUE_LISTED) facts.push(["…", `and ${near.length - MOST_DUE_LISTED} more`]);
  return near.length ? { order: near[0], title: "Due", facts } : null;
}

/** As { title, facts, bar, order }, of which the last two may be missing; null over nothing. */
export function detailsAt(x, y) {
  const { left, top, bottom } = view.box;
  if (y < top) return y > AXIS_HEIGHT && x >= left ? dueDetails(x) : null;
  const row = y < bottom ? view.rows[rowAt(y)] : view.lanes[Math.floor((y - bottom) / LANE_HEIGHT)];
  if (!row) return null;
  if (x < left) {
    if (row.off) return null;
    if (row.busy === undefined) return { order: row, title: row.name, facts: [["Status", statusText(row)]] };
    return {
      title: row.name,
      facts: [["Busy", `${percentText(row.busy)} of ${row.stretches ? "their hours" : "its open time"}`]],
    };
  }
  const time = timeOf(x);
  if (y >= bottom || view.mode === "load") return loadDetails(row, time);
  const bar = barAt(row, x, y);
  if (bar) return barDetails(bar);
  const closed = (row.closed ?? plan.closed).find(([start, end]) => start <= time && time < end);
  return closed ? { title: row.stretches ? "Away" : "Closed", facts: [["When", periodText(...closed)]] } : null;
}

/** Beside a point of the chart, on whichever side has room. */
export function showDetails(details, x, y) {
  tooltip.hidden = !details;
  if (!details) return;
  tooltip.replaceChildren(element("strong", details.bar && isLate(details.order) ? "late" : "", details.title));
  tooltip.append(factList(details.facts));
  const corner = chart.getBoundingClientRect();
  const beside = (point, size, room) => Math.max(4, point + 16 + size < room ? point + 16 : point - 16 - size);
  tooltip.style.left = `${beside(corner.left + x, tooltip.offsetWidth, innerWidth)}px`;
  tooltip.style.top = `${beside(corner.top + y, tooltip.offsetHeight, innerHeight)}px`;
}

export function showDetailsOfBar(bar) {
  view.scrolled = chart.scrollTop;
  const [top, height] = levelOf(bar, yOf(rowOfBar(bar)));
  showDetails(barDetails(bar), Math.max(view.box.left, xOf(bar.start)), top + height - 6);
}
