"""The sequence annealing's tuned numbers."""

from gsched.problems.shop.search.cooling import CoolingSchedule

# Hotter, and more schedules to start from, explore more and settle later.
ONE_MACHINE, ONE_MACHINE_STARTS, SEVERAL_MACHINES = CoolingSchedule(0.07, 5), 6, CoolingSchedule(0.005, 2.5, 50)
REACH, LONGEST_BLOCK = 60, 20  # places scanned on either side, and jobs moved at once: more find more, more slowly
TIME_PRICE = 0.1  # in mean slopes of a job: with loose due dates most moves cost nothing, and saving time still helps

# On several machines.
WITHIN_SHARE = 0.2  # of the moves reorder a machine; the rest change machines
MOST_TIMINGS = 3  # in one scan: more succeed more often, and leave time for fewer moves
# A machine's penalty for passing the target changes so often and so much: quicker sheds jobs sooner, but oscillates.
PENALTY_MOVES, PENALTY_RISE, PENALTY_FALL, LEAST_PENALTY, MOST_PENALTY = 1000, 1.05, 0.98, 2.0, 12.0

# On one machine.
LONGEST_KICK = 16  # jobs in each of the two blocks: a longer kick escapes further, and takes longer to mend
NEARLY = 0.005  # of the cost: a descent that ends this close to being accepted is worth a look at all blocks
SETUP_SHARE = 0.25  # of the longest set-up: most descents time no move that adds more, and miss the few that would pay
