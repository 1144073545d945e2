"""The soft annealing's tuned numbers. Temperature and softness are in mean times of an operation."""

# Hotter explores more, but takes more passes to undo: a budget of fewer passes than these starts cooler.
MOST_TEMPERATURE, PASSES_FOR_MOST_TEMPERATURE = 0.35, 1000
# Softer rewards gains on more paths, and harder is truer to the makespan. Near the bound it ends at the least.
FIRST_SOFTNESS, LAST_SOFTNESS, LEAST_SOFTNESS = 0.35, 0.06, 0.02
# At USUAL_ROOM above the load bound a change of machine pays its whole cost. Paying more keeps room, and shuns gains.
USUAL_ROOM, MOST_COST_WEIGHT = 0.04, 10.0
BRIEF_PASSES = 1500  # for each of the tabu search's initial members: more give better members, but fewer

WINDOW_PER_MACHINE, LEAST_WINDOW, MOST_WINDOW = 32, 8192, 32_768  # operations: fewer borders, but more cache misses
LEAST_STRETCH, MOST_STRETCHES = 1000, 8  # operations for a core, and cores: more cores see staler lengths
# Passes there and back over a window in one round: more outweigh the work between rounds, fewer cool more smoothly.
LEAST_RETURNS, MOST_RETURNS, VISITS_PER_STRETCH = 4, 16, 100_000
VISITS_PER_SECOND = 10_000_000  # on the slow side, so that the cooling ends within a time limit
MOST_OVERTAKEN, MOST_OPTIONS_TRIED = 3, 8  # in one move: more find better moves, in slower passes
PASSES_PER_SORT = 3  # sorts take time, but bring together what is near in time; odd, so that both sides have their turn
