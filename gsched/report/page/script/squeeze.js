// Nights and weekends can take up most of a chart. Squeezed time counts only a little of when all is closed.

import { firstIndex, plan } from "./plan.js";

const CLOSED_WEIGHT = 0.06;
let joints = []; // where the weight changes, as { time, squeezed, weight }
let known = new Map(); // lists of periods that have been squeezed

export function squeezeClosedTimes(on) {
  known = new Map();
  joints = [{ time: 0, squeezed: 0, weight: 1 }];
  for (const [index, time] of (on ? plan.closed.flat() : []).entries()) {
    const last = joints.at(-1);
    const weight = index % 2 ? 1 : CLOSED_WEIGHT;
    joints.push({ time, squeezed: last.squeezed + (time - last.time) * last.weight, weight });
  }
}

const jointBefore = (key, value) => joints[Math.max(0, firstIndex(joints, (joint) => joint[key] > value) - 1)];

export function squeeze(time) {
  const joint = jointBefore("time", time);
  return joint.squeezed + (time - joint.time) * joint.weight;
}

export const isSqueezed = (time) => jointBefore("time", time).weight < 1;

/** Of a list that never changes, and that every frame draws. */
export function squeezeAll(periods) {
  if (!known.has(periods))
    known.set(
      periods,
      periods.map((period) => period.map(squeeze)),
    );
  return known.get(periods);
}

export function unsqueeze(squeezed) {
  const joint = jointBefore("squeezed", squeezed);
  return joint.time + (squeezed - joint.squeezed) / joint.weight;
}
