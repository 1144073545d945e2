"""Moves on sequences. Each is made if it adds at most `max_rise` to the cost, and returns what it adds, or infinity.

Within a machine they move a block of jobs or swap two. They scan many places, and time only those that add little
set-up (Subramanian and Farias 2017) and pass the lower bound. Between machines they move or trade single jobs.
"""

import numpy as np

from gsched.core.instance import Array
from gsched.kernels.jit import inline, routine, signed, unsigned
from gsched.kernels.random import below
from gsched.problems.shop.search.sequence_annealing import tuned
from gsched.problems.shop.search.sequence_annealing.sequences import MachineSequences
from gsched.problems.shop.timing.rules import family_of, setup_time


@routine
def _try_sequence(sequences: MachineSequences, machine: int, before: int, options: Array, max_rise: float) -> float:
    """Puts the options behind that slot, if that adds at most `max_rise`. Returns what it adds."""
    old = sequences.cost_of_machine(machine)
    change = sequences.retime(machine, before, options, old + max_rise, False) - old
    if change <= max_rise:
        sequences.retime(machine, before, options, np.inf, True)
    return change


@inline
def _least_for_the_rest(sequences: MachineSequences, machine: int, after: int, shift: int) -> float:
    """A bound on what it costs that the jobs behind the slot `after` all end `shift` later, through set-ups alone."""
    last = sequences.slots[sequences.lasts[machine]]
    slope = last.slope - sequences.slots[unsigned(after)].slope + sequences.costs.prices.setup
    return slope * shift + sequences.cost_of_end(machine, last.end + shift) - sequences.cost_of_end(machine, last.end)


@routine
def exchange_blocks(sequences: MachineSequences, machine: int, first: int, middle: int, final: int) -> None:
    """Puts the slots from `middle` to `final` ahead of those from `first`, whatever it costs."""
    row = sequences.trials[0]
    count = sequences.append(row, sequences.append(row, 0, middle, final), first, middle - 1)
    count = sequences.append(row, count, final + 1, sequences.lasts[machine])
    sequences.retime(machine, first - 1, row[:count], np.inf, True)


@routine
def move_block(
    sequences: MachineSequences, machine: int, first: int, final: int, max_setup: float, max_rise: float
) -> float:
    """Takes out the block of those slots, and puts it at the first place that adds at most `max_setup` and will do."""
    slots, stream, row = sequences.slots, sequences.stream, sequences.trials[0]
    sentinel, last = sequences.sentinels[machine], sequences.lasts[machine]
    ahead, start = slots[first - 1], slots[first - 1].end + slots[first].setup
    closing_up = ahead.end - slots[final].end + sequences.setup_change(machine, first - 1, final + 1)
    own_slope, span = slots[final].slope - ahead.slope, slots[final].end - start
    allowance = max_setup + slots[first].setup - sequences.setup_change(machine, first - 1, final + 1)
    if allowance < -sequences.longest_setup / 4:
        return np.inf
    low, high = max(sentinel, first - tuned.REACH), min(last, final + tuned.REACH)
    target, timings = low + below(stream, high + 1 - low), 0
    for _ in range(high + 1 - low):
        target = target + 1 if target < high else low
        if first - 1 <= target <= final:
            continue
        behind, lead_in = slots[unsigned(target)], sequences.setup_between(machine, target, first)
        if target < last and lead_in - slots[unsigned(target + 1)].setup > allowance:
            continue
        growth = lead_in + span + sequences.setup_change(machine, final, target + 1)
        if growth - span > allowance:
            continue
        own_shift, low_end, high_end, passed_shift = behind.end + lead_in - start, target, first - 1, growth
        if target > final:
            own_shift, low_end, high_end, passed_shift = own_shift + closing_up, final, target, closing_up
        passed_slope = slots[unsigned(high_end)].slope - slots[unsigned(low_end)].slope
        margin = max_rise - own_slope * own_shift - passed_slope * passed_shift
        margin -= _least_for_the_rest(sequences, machine, max(target, final), closing_up + growth)
        if sequences.jobs_cost:
            margin = sequences.margin_left(first - 1, final, own_shift, margin)
            margin = sequences.margin_left(low_end, high_end, passed_shift, margin)
            margin = sequences.margin_left(max(target, final), last, closing_up + growth, margin)
        if sequences.never_waits and margin < 0:
            continue
        if target > final:
            count = sequences.append(row, sequences.append(row, 0, final + 1, target), first, final)
        else:
            count = sequences.append(row, sequences.append(row, 0, first, final), target + 1, first - 1)
        count = sequences.append(row, count, max(target, final) + 1, last)
        change, timings = _try_sequence(sequences, machine, min(target, first - 1), row[:count], max_rise), timings + 1
        if change <= max_rise or timings == sequences.most_timings:
            return change
    return np.inf


@routine
def swap(sequences: MachineSequences, machine: int, first: int, max_setup: float, max_rise: float) -> float:
    """Swaps the job with the first later one that will do; not with the next, which is a block move."""
    slots, row, last = sequences.slots, sequences.trials[0], sequences.lasts[machine]
    low, high, ahead, own = first + 2, min(last, first + tuned.REACH), slots[first - 1], slots[first]
    second, timings = low + below(sequences.stream, max(1, high + 1 - low)), 0
    for _ in range(high + 1 - low):
        second = second + 1 if second < high else low
        other, between = slots[unsigned(second)], slots[unsigned(second - 1)]
        other_in = sequences.setup_between(machine, first - 1, second)
        own_in = sequences.setup_between(machine, second - 1, first)
        other_out = sequences.setup_change(machine, second, first + 1)
        own_out = sequences.setup_change(machine, first, second + 1)
        if other_in + own_in + other_out + own_out - own.setup - other.setup > max_setup:
            continue
        other_end = ahead.end + other_in + sequences.shop.times[other.option]
        shift = other_end - own.end + other_out
        own_end = between.end + shift + own_in + sequences.shop.times[own.option]
        least = (other.slope - between.slope) * (other_end - other.end) + (between.slope - own.slope) * shift
        least += (own.slope - ahead.slope) * (own_end - own.end)
        rest = own_end - other.end + own_out
        margin = max_rise - least - _least_for_the_rest(sequences, machine, second, rest)
        margin = sequences.margin_left(first - 1, first, own_end - own.end, margin)
        if sequences.never_waits and sequences.margin_left(second - 1, second, other_end - other.end, margin) < 0:
            continue
        count = sequences.append(row, 0, first, last)
        row[0], row[second - first] = other.option, own.option
        change, timings = _try_sequence(sequences, machine, first - 1, row[:count], max_rise), timings + 1
        if change <= max_rise or timings == sequences.most_timings:
            return change
    return np.inf


@inline
def change_machine(sequences: MachineSequences, machine: int, slot: int, max_rise: float) -> float:
    """Moves the job to another machine, mostly a quick one; often one of that machine's jobs comes back."""
    shop, slots, stream, node = sequences.shop, sequences.slots, sequences.stream, sequences.slots[slot].node
    choices = signed(shop.first_option[node + 1]) - signed(shop.first_option[node])
    rank = below(stream, 1 + below(stream, min(choices, 2 + below(stream, choices))))
    option = sequences.by_time[shop.first_option[node] + rank]
    other = signed(shop.machines[option])
    if other == machine:
        return np.inf
    partner, back = -1, -1
    for _ in range(below(stream, 4) if sequences.lasts[other] > sequences.sentinels[other] else 0):
        candidate = sequences.sentinels[other] + 1 + below(stream, sequences.lasts[other] - sequences.sentinels[other])
        there = signed(sequences.options_on[slots[candidate].node, machine])
        if there >= 0 and (back < 0 or shop.times[there] < shop.times[back]):
            partner, back = candidate, there
    here, here_growth = _find_place(sequences, machine, slot, back, slots[partner].end)
    there, there_growth = _find_place(sequences, other, partner, signed(option), slots[slot].end)
    least = _least_for_the_rest(sequences, machine, slot, here_growth)
    least += _least_for_the_rest(sequences, other, slot, there_growth)
    if sequences.only_makespan and least > max_rise:
        return np.inf
    first_row = sequences.trials[0, : _rewrite(sequences, sequences.trials[0], machine, slot, back, here)]
    second_row = sequences.trials[1, : _rewrite(sequences, sequences.trials[1], other, partner, signed(option), there)]
    old = sequences.cost_of_machine(machine) + sequences.cost_of_machine(other)
    change = sequences.retime(machine, sequences.sentinels[machine], first_row, old + max_rise, False) - old
    change += sequences.retime(other, sequences.sentinels[other], second_row, max_rise - change, False)
    if change <= max_rise:
        sequences.retime(machine, sequences.sentinels[machine], first_row, np.inf, True)
        sequences.retime(other, sequences.sentinels[other], second_row, np.inf, True)
    return change


@routine
def _find_place(sequences: MachineSequences, machine: int, gone: int, option: int, time: int) -> tuple[int, int]:
    """The slot behind which the option should go once the slot `gone` is empty, and by how much the sequence grows.

    Either may be -1 for none. Where jobs have costs, only a few places near that time compete.
    """
    slots, stream, rules = sequences.slots, sequences.stream, sequences.rules
    low, high, growth = sequences.sentinels[machine], sequences.lasts[machine], 0
    if gone >= 0:
        growth = slots[gone - 1].end - slots[gone].end + sequences.setup_change(machine, gone - 1, gone + 1)
    if option < 0:
        return -1, growth
    node, last, best, least = sequences.owners[option], high, -1, 1 << 62
    if sequences.jobs_cost or not sequences.never_waits or high - low > 2 * tuned.REACH:
        middle, reach = low, 1 + below(stream, 3) if sequences.jobs_cost or not sequences.never_waits else tuned.REACH
        while middle < high and slots[unsigned(middle + 1)].end < time:
            middle += 1
        middle = max(low, min(high, middle + below(stream, 2 * reach + 1) - reach))
        low, high = max(low, middle - reach), min(high, middle + reach)
    before = low + below(stream, high + 1 - low)
    for _ in range(high + 1 - low):
        before = before + 1 if before < high else low
        after = before + 1 + (before + 1 == gone)
        detour = setup_time(rules, machine, slots[unsigned(before)].family, node)
        if after <= last:
            detour += setup_time(rules, machine, family_of(rules, node), slots[unsigned(after)].node)
            adjacent = after == before + 1
            detour -= slots[unsigned(after)].setup if adjacent else sequences.setup_between(machine, before, after)
        if detour < least and before != gone:
            best, least = before, detour
    return best, growth + least + sequences.shop.times[option]


@routine
def _rewrite(sequences: MachineSequences, row: Array, machine: int, gone: int, option: int, before: int) -> int:
    """Writes the machine's options without the slot `gone` and with the option behind `before`, and counts them."""
    count = 0
    for slot in range(sequences.sentinels[machine], sequences.lasts[machine] + 1):
        if slot != gone and slot != sequences.sentinels[machine]:
            row[count], count = sequences.slots[slot].option, count + 1
        if slot == before:
            row[count], count = option, count + 1
    return count
