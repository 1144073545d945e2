// Beside the chart: the list of orders, or the story of the lit one.

import { colourOf } from "./bars.js";
import { lightStop } from "./map.js";
import { isLate, isOperation, plan } from "./plan.js";
import { changed, listedOrders, revealBar, revealOrder, view } from "./view.js";
import {
  dueText,
  element,
  factList,
  lengthText,
  momentText,
  numberText,
  percentText,
  periodText,
  statusText,
} from "./wording.js";

const [listing, story] = ["listing", "story"].map((id) => document.getElementById(id));
const LISTED_AT_ONCE = 100;

function button(className, action, ...children) {
  return Object.assign(element("button", className, ...children), { type: "button", onclick: action });
}

function orderItem(order) {
  const swatch = element("span", "swatch");
  swatch.style.background = colourOf(order.bars.find(isOperation));
  const notes = (order.notes ?? []).map(([, value]) => value);
  const about = [order.due !== undefined && `due ${dueText(order.due)}`, ...notes].filter(Boolean).join(" · ");
  const pick = () => {
    light(order);
    revealOrder(order);
    story.querySelector("button").focus();
  };
  const status = element("span", isLate(order) ? "status late" : "status", statusText(order));
  order.button = button(
    "order",
    pick,
    swatch,
    element("b", "", order.name),
    status,
    about && element("small", "", about),
  );
  return element("li", "", order.button);
}

export function listOrders(most = LISTED_AT_ONCE) {
  const orders = listedOrders();
  const showMore = () => {
    listOrders(3 * most);
    orders[most].button.focus();
  };
  const more = orders.length > most && button("more", showMore, `Show more of ${numberText(orders.length)}`);
  listing.querySelector("ul").replaceChildren(...orders.slice(0, most).map(orderItem), element("li", "", more));
  const all = numberText(plan.orders.length);
  document.getElementById("count").textContent = view.found ? `${numberText(orders.length)} of ${all} found` : all;
}

function timeSpent(order) {
  const whole = order.spent.reduce((sum, [, , length]) => sum + length, 0);
  const rows = order.spent.map(([kind, words, length]) => {
    const meter = element("span", `meter ${kind}`);
    meter.style.width = percentText(length / whole);
    return element("li", "", element("span", "", words), element("b", "", lengthText(length)), meter);
  });
  return [
    element("h3", "", "Where the time went"),
    element("p", "hint", `${lengthText(whole)} from release to completion`),
    element("ul", "spent", ...rows),
  ];
}

function stepItem(bar) {
  const show = () => {
    view.cursor = bar;
    revealBar(bar);
  };
  const name = element(
    "b",
    "",
    [plan.numbered && bar.step, plan.whole && bar.machine.name].filter(Boolean).join(" · "),
  );
  return element("li", "", button("step", show, name, element("small", "", periodText(bar.start, bar.end))));
}

function tell(order) {
  const back = () => {
    light(null);
    order.button?.focus();
  };
  story.replaceChildren(
    button("more", back, `← All ${plan.words.orders.toLowerCase()}`),
    element("h2", "", order.name),
    element("p", isLate(order) ? "status late" : "status", order.due !== undefined && statusText(order)),
    factList([
      ["Released", order.release > 0 && momentText(order.release)],
      ["Due", order.due !== undefined && dueText(order.due)],
      ["Done", momentText(order.completion)],
      ["Weight", order.weight !== 1 && numberText(order.weight)],
      ...(order.notes ?? []),
    ]),
    ...(order.spent?.length ? timeSpent(order) : []),
    element("h3", "", plan.whole || plan.numbered ? "Route" : "When"),
    element("ol", "", ...order.bars.filter(isOperation).map(stepItem)),
  );
}

/** Lights up an order's route, or with null puts it out. */
export function light(order) {
  view.order = order;
  if (order) tell(order);
  listing.hidden = Boolean(order);
  story.hidden = !order;
  lightStop(order);
  changed();
}
