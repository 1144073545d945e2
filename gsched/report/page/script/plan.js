// The plan as data.py wrote it, with its indexes turned into references.

export const plan = JSON.parse(document.getElementById("plan").textContent);

export const isOperation = (bar) => bar.kind === "operation";
export const isMilestone = (bar) => bar.machine.off && bar.start === bar.end;
export const isLate = (order) => order?.tardiness > 0;
/** Without the rows of steps on no machine. */
export const realMachines = plan.machines.filter((row) => !row.off);
export const hasDueDates = plan.orders.some((order) => order.due !== undefined);
export const families = [...new Set(plan.bars.map((bar) => bar.family).filter(Boolean))];

function link() {
  for (const row of [...plan.machines, ...plan.workers]) {
    Object.assign(row, { bars: [], closed: plan.calendars[row.calendar] });
  }
  for (const [index, order] of plan.orders.entries()) {
    Object.assign(order, { index, bars: [] });
  }
  for (const bar of plan.bars) {
    bar.machine = plan.machines[bar.machine];
    bar.order = plan.orders[bar.order];
    bar.after = (bar.after ?? []).map((index) => plan.bars[index]);
    bar.members = bar.members?.map((index) => plan.bars[index]);
    bar.pieces ??= [[bar.start, bar.end]];
    bar.work = bar.pieces.reduce((sum, [start, end]) => sum + end - start, 0);
    bar.machine.bars.push(bar);
    bar.order?.bars.push(bar);
  }
  for (const worker of plan.workers) worker.bars = worker.stretches.map((stretch) => barOfWorker(worker, ...stretch));
}

/** A stretch of a worker's day. It has all else from the machine's bar, which is its `whole`. */
function barOfWorker(worker, index, start, end, top, share) {
  const whole = plan.bars[index];
  const own = { whole, worker, start, end, work: end - start, pieces: [[start, end]], band: [top, share] };
  return Object.assign(Object.create(whole), own);
}
link();

/** The latest first, and otherwise as they come due or finish. */
export const ordersByUrgency = [...plan.orders].sort(
  (a, b) => (b.tardiness ?? 0) - (a.tardiness ?? 0) || (a.due ?? a.completion) - (b.due ?? b.completion),
);

function wordsOf(bar) {
  const notes = [...(bar.order?.notes ?? []), ...(bar.notes ?? [])].map(([, value]) => value);
  return [bar.order?.name ?? bar.kind, bar.machine.name, bar.staff, bar.family, ...notes].join("\n").toLowerCase();
}

/** The bars whose order, machine, workers, family or notes hold the text. */
export function findBars(text) {
  const wanted = text.toLowerCase();
  return plan.bars.filter((bar) => {
    bar.words ??= wordsOf(bar);
    return bar.words.includes(wanted);
  });
}

/** The index of the first item that passes a test which, once true, stays true. */
export function firstIndex(items, test) {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    [low, high] = test(items[middle]) ? [low, middle] : [middle + 1, high];
  }
  return low;
}
