"""The tabu search's tuned numbers."""

MOVES_PER_ITERATION = 100
NODE_VISITS_PER_CALL = 2_000_000  # about 30 ms: fewer would offer gains sooner, and spend more time in Python

LEAST_TENURE, TENURE_RANGE = 4, 6  # moves: longer leaves a local optimum more surely, but forbids more good moves
# Moves without a gain that end a walk: more go deeper from each start, and leave time for fewer children.
LEAST_PATIENCE, PATIENCE_PER_ITERATION = 1500, 0.04
# How much a change of machine pays for machine time: more keeps room on full machines, less shortens today's path.
USUAL_COST_WEIGHT, LEAST_COST_WEIGHT, MOST_COST_WEIGHT = 0.3, 0.01, 30

INITIAL_SHARE = 0.3  # of the budget, at most, for the initial population; the rest is for its children
# It grows while its size times the share of the budget spent is below BREADTH. A larger one converges later and deeper.
BREADTH, FEWEST_MEMBERS, MOST_MEMBERS = 0.3, 8, 30
FIRST_RADIUS = 0.75  # of the initial mean distance: members that are closer compete, which trades value for diversity
# How far from halfway between its parents a child's job, or else all of it, may lie: further is closer to one parent.
JOB_SPREAD, WHOLE_SPREAD = 0.5, 0.2
