"""The list annealing's tuned numbers."""

from gsched.problems.shop.search.cooling import CoolingSchedule

# How often each kind of move is tried, in the order in which `moves` numbers them. The first three aim at a critical
# path, as do most reassignments; the others miss more often, but reach schedules that no critical path points to.
MOVE_SHARES = (40, 12, 10, 4, 5, 4, 1, 14, 14, 6, 8, 8, 20, 10)
REACH_PER_MACHINE = 4  # places that count as near: further moves change more, and cost more to time
MOVES_PER_SORT = 4  # accepted moves; to sort the list and find the critical paths anew costs several moves
MARGIN = 3.0  # temperatures by which an estimate may be too high: more gives up fewer good moves, and bad ones later
LOOK_BACK = 100  # places searched for the operation that held a resource: more miss fewer causes, and take longer
MOST_NODES_TO_FILL_GAPS = 250  # beyond, filling gaps costs more time than it saves moves
# A checkpoint comes every 2^LEAST_SPACING places, or less often if it is large: fewer copies, but more to time again.
LEAST_SPACING, WORDS_PER_PLACE = 3, 24
FLOOR_SLOWNESS = 8  # times as long to place an operation, with workers, batches or overlap

WHOLE_LIST = CoolingSchedule(0.08, 10)  # hotter leaves the dispatched order further behind, and needs longer to settle
AMPLE_MOVES = 400  # for each pair of nodes; a smaller budget starts cooler, and from fewer schedules
MOVES_PER_SECOND = 300_000  # roughly; it only turns a time limit into such a budget

STEADY = CoolingSchedule(0.015, 10)  # where moves have a price: what heat scatters seldom finds its way home
STEADY_STARTS = 30  # for an ample budget
NODES_PER_SORT = 60  # a long list is sorted after an accepted move for each so many nodes

WINDOW = 200  # places: a larger one sees more of what a move does, and converges more slowly
EACH_WINDOW = CoolingSchedule(0.035, 10)  # cooler, since a window has little time
ADVANCE_SHARE = 1 / 3  # of a window, when it moves on: less anneals each operation more often, and more briefly
UNTOUCHED_SHARE = 0.8  # of a window; its end knew least of the later work, and is dispatched anew
WINDOWS_AHEAD = 8  # are dispatched anew and averaged into prices: more give steadier prices, and take longer
LEADS = 1.5, 3.0  # factors on a job's remaining work, for its two deadlines: larger ones hurry it sooner
LEAST_PRICE = 0.5  # in mean slopes of a job: a machine that delays nobody yet soon would if its time were free
LOYAL_LEAST_PRICE, LOYAL_SLOPE = 0.15, 0.2  # when following an old plan; the second, for holding up its next step
LEAST_ITERATIONS = 30  # for a window; a budget that cannot afford them for all windows stops short
