// The load of machines, workers and resources over time.

import { colours, edges, fill } from "./brush.js";
import { firstIndex, plan, realMachines } from "./plan.js";

/** From changes as [time, by how much]: the area under that step function, up to any time. */
function integral(changes) {
  const steps = [];
  for (const [time, change] of changes.sort((a, b) => a[0] - b[0])) {
    const last = steps.at(-1) ?? { time, level: 0, area: 0 };
    steps.push({ time, level: last.level + change, area: last.area + last.level * (time - last.time) });
  }
  return (time) => {
    const step = steps[firstIndex(steps, (each) => each.time > time) - 1];
    return step ? step.area + step.level * (time - step.time) : 0;
  };
}

function changesOf(periods, amount) {
  return periods.flatMap(([start, end]) => [start, end].map((time, side) => [time, side ? -amount : amount]));
}

function machineLoad(machines) {
  const busy = machines.flatMap((machine) =>
    machine.bars.filter((bar) => !["maintenance", "blocked"].includes(bar.kind)),
  );
  const stops = machines.flatMap((machine) => machine.unavailable ?? machine.closed);
  const used = busy.flatMap((bar) => changesOf(bar.pieces, bar.band?.[1] ?? 1));
  return { used: integral(used), offered: integral([[0, machines.length], ...changesOf(stops, -1)]) };
}

/** A resource counts while any machine is open. */
function resourceLoad({ capacity, periods }) {
  const used = periods.flatMap(([start, end, level]) => changesOf([[start, end]], level));
  return { used: integral(used), offered: integral([[0, capacity], ...changesOf(plan.closed, -capacity)]) };
}

/** The share in use of what a machine, a resource or the whole plant offers in a period; null if it offers nothing. */
export function loadOf(row, start, end) {
  row.load ??= row.periods ? resourceLoad(row) : machineLoad(row.bars ? [row] : realMachines);
  const offered = row.load.offered(end) - row.load.offered(start);
  return offered > 1e-6 * (end - start) ? Math.min(1, (row.load.used(end) - row.load.used(start)) / offered) : null;
}

export const LOAD_PIXELS = 7;

/** A column for each period between the times. A full one is darker. */
export function drawLoad(row, times, y, height) {
  const [bottom, full] = [Math.round(y + height) - 1, height - 7];
  for (const [index, start] of times.slice(0, -1).entries()) {
    const share = loadOf(row, start, times[index + 1]);
    if (!(share > 1e-6)) continue;
    const [left, right] = edges(start, times[index + 1]);
    const tall = Math.max(1, Math.round(share * full));
    const colour = share > 0.95 ? colours.accent : colours["accent-soft"];
    fill(colour, left, bottom - tall, Math.max(1, right - left - 1), tall);
  }
}
