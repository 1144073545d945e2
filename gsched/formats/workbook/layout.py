"""The workbook's sheets and columns, each with what it tells the planner. The reader and the writer both follow it."""

from typing import NamedTuple

from gsched.core.dates import UNIT_SECONDS
from gsched.formats.decoding.vocabulary import means
from gsched.problems.shop.model.measures import MEASURES

NEVER = "never"  # as a machine's shifts
SHIFT_EXAMPLES = ("Mon-Fri 06:00-14:00", "Mon-Fri 08:00-16:30", "Mon-Fri 06:00-22:00", "Mon-Sat 00:00-24:00")


class Field(NamedTuple):
    heading: str
    meaning: str  # in the vocabulary
    help: str
    choices: "tuple[str, ...] | Part" = ()  # to pick from: these, or the names on that sheet
    is_date: bool = False
    required: bool = False


class Part(NamedTuple):
    title: str
    meaning: str  # of the sheet's name, in the vocabulary
    help: str
    fields: tuple[Field, ...]

    def gives_a_role(self, heading: str) -> bool:
        return means(heading, *(field.meaning for field in self.fields))


SETTINGS = Part(
    "Settings",
    "settings_sheet",
    "A row for each setting.",
    (
        Field("start", "start", "When the plan begins. With it, dates may be used on every sheet.", is_date=True),
        Field("unit", "unit", "The unit of all durations.", tuple(UNIT_SECONDS)),
        Field(
            "objective",
            "objective",
            "What to minimise: one measure, or a weighted sum such as tardiness=10, setup_time=1.",
            tuple(MEASURES),
        ),
        Field("shifts", "shifts", "For the machines that have none of their own. Blank: always open.", SHIFT_EXAMPLES),
        Field("name", "name", "The plan's title. Blank: the file's name."),
        Field(
            "problem", "problem", "Leave it blank, unless orders of one step are to count as a job shop.", ("jobshop",)
        ),
    ),
)
MACHINES = Part(
    "Machines",
    "machines_sheet",
    "A row for each machine.",
    (
        Field("machine", "machine", "Its name.", required=True),
        Field(
            "shifts",
            "shifts",
            "When it is open, such as Mon-Fri 06:00-14:00; Sat 22:00-06:00. Blank: the shifts in the settings.",
            SHIFT_EXAMPLES,
        ),
        Field("set up for", "set_up_for", "The family that it is set up for at the start. Blank: none."),
    ),
)
ORDERS = Part(
    "Orders",
    "orders_sheet",
    "A row for each order. Add columns of your own, such as the customer: they appear in the plan.",
    (
        Field("order", "job", "Its name or number.", required=True),
        Field("due", "due", "When it should be complete. A date with no time means the end of that day.", is_date=True),
        Field("weight", "weight", "How much its lateness counts. Blank: 1."),
        Field("family", "family", "Its kind of work, such as its material. A change of family needs a set-up."),
        Field("release", "release", "When work on it may begin. Blank: at the start.", is_date=True),
    ),
)
OPERATIONS = Part(
    "Operations",
    "operations_sheet",
    "A row for each machine that can do a step. This is the only sheet that is needed.",
    (
        Field("order", "job", "The order that this step belongs to.", ORDERS, required=True),
        Field("step", "operation", "10, 20, 30: steps run in this order. Rows with one step are alternatives."),
        Field("machine", "machine", "A machine that can do the step.", MACHINES, required=True),
        Field("duration", "duration", "How long that machine takes, in the unit of the settings.", required=True),
        Field("needs", "needs", "Resources that it holds while it runs, such as operator; fixture: 2."),
        Field("wait", "wait", "The least time from its end to the next step, as for cooling."),
        Field("pause", "pause", "no: it must fit in one open stretch. Blank: it pauses while closed.", ("yes", "no")),
        Field("family", "family", "If it differs from the order's."),
        Field("setup", "setup", "Its set-up time, where no rule on the sheet Setups gives one."),
        Field("after", "after", "What else must be done first: orders, or order:step, with semicolons between."),
        Field("release", "release", "When this step may begin, if later than its order.", is_date=True),
    ),
)
STEP_LABEL = "step label"  # a column for labels that do not give the order of their steps
CLOSED = Part(
    "Closed",
    "closed_sheet",
    "A row for each holiday or breakdown.",
    (
        Field("machine", "machine", "Blank: all machines.", MACHINES),
        Field("from", "from", "When it closes.", is_date=True, required=True),
        Field("to", "to", "When it opens again. Blank: it is closed for the whole day under 'from'.", is_date=True),
    ),
)
SETUPS = Part(
    "Setups",
    "setups_sheet",
    "A row for each rule; the most specific one holds. Or a matrix: machine, from, and a column for each family.",
    (
        Field("machine", "machine", "Blank: any machine.", MACHINES),
        Field("from", "from", "The family that ran before. Blank: any."),
        Field("to", "to", "The family that runs next. Blank: any."),
        Field("time", "duration", "How long the change takes.", required=True),
    ),
)
MATRIX_TITLE = "Setup matrix"
RESOURCES = Part(
    "Resources",
    "resources_sheet",
    "A row for each pool of operators, tools or fixtures.",
    (
        Field("resource", "resource", "Its name, as operations give it under 'needs'.", required=True),
        Field("capacity", "capacity", "How many there are.", required=True),
    ),
)
MAINTENANCE = Part(
    "Maintenance",
    "maintenance_sheet",
    "A row for each stop that may be moved. One at a fixed time belongs under Closed.",
    (
        Field("machine", "machine", "The machine that stops.", MACHINES, required=True),
        Field("duration", "duration", "For how long.", required=True),
        Field("earliest end", "earliest_end", "The stop ends at this time or later.", is_date=True, required=True),
        Field("latest end", "latest_end", "It ends by this time.", is_date=True, required=True),
    ),
)
PARTS = (SETTINGS, ORDERS, OPERATIONS, MACHINES, CLOSED, SETUPS, RESOURCES, MAINTENANCE)
GUIDE_TITLE = "Guide"


def bears_on_operations(heading: str) -> bool:
    """Any other column of that sheet is the planner's own."""
    others = ("task", "sequence", "station", "before", "due", "weight", "earliest_end", "latest_end")
    return OPERATIONS.gives_a_role(heading) or means(heading, *others) or means(heading.rstrip("0123456789 _"), "after")
