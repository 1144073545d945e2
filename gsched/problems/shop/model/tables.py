"""A plant's tables, as a reader fills them: in the user's units, with dates and names, and nothing validated yet.

Each field is declared here and nowhere else. The native format, the workbook, the roles of columns, the JSON Schema
and the manual's reference follow from these declarations.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence
from copy import copy
from dataclasses import KW_ONLY, dataclass, field
from datetime import date
from typing import TYPE_CHECKING, NamedTuple

from gsched.core import limits
from gsched.core.dates import Moment
from gsched.core.errors import InputError, suggestion
from gsched.core.objective import MAKESPAN, Objective
from gsched.core.units import Time
from gsched.problems.shop.model.fields import Kind, TableSpec, declared

if TYPE_CHECKING:  # `--help` lists the roles of columns, and must not load NumPy
    from gsched.core.arrays import Array

Place = object  # anything whose str() names a place in a file; finding a line is costly, so it may be lazy
LEAST_PERCENT = 10  # an efficiency from here on can only be a percentage
NO_MACHINE = -1  # as the only key of an operation's times


@dataclass(frozen=True, slots=True)
class Shift:
    text: str  # such as "Mon-Fri 06:00-14:00"
    where: Place = field(default="", compare=False)


@dataclass(slots=True)
class JobRow:
    """A row for each order. Add columns of your own, such as the customer: they appear in the plan."""

    name: str = declared(Kind.NAME, "Its name or number.", heading="order", role="job")
    _: KW_ONLY
    product: str | None = declared(Kind.PRODUCT, "What it makes. Blank: it has operations of its own.", None)
    quantity: Time | None = declared(Kind.QUANTITY, "How many pieces. Blank: 1.", None)
    due: Moment | None = declared(
        Kind.DEADLINE,
        "When it should be complete. A date with no time means the end of that day.",
        None,
        array="dues",
        signed=True,
    )
    weight: Time = declared(Kind.WEIGHT, "How much its lateness counts. Blank: 1.", 1, array="job_weights")
    family: str | None = declared(
        Kind.FAMILY, "Its kind of work, such as its material. A change of family needs a set-up.", None
    )
    release: Moment | None = declared(
        Kind.MOMENT, "When work on it may begin. Blank: at the start.", None, array="job_releases"
    )
    details: Mapping[str, str] | None = declared(Kind.DETAILS, "Labels of your own, which appear in the plan.", None)
    where: Place = ""


@dataclass(slots=True)
class OperationRow:
    """The steps of orders that have no product, with the columns of Routings. This sheet alone makes a plant."""

    job: str = declared(Kind.ORDER, "The order that this step belongs to.", heading="order")
    number: int  # type: ignore[misc]  # within the job, from 1; it follows the row before it if that is above 1
    times: dict[int, Time] = declared(Kind.TIMES, "How long it takes on each machine that can do it.")
    _: KW_ONLY
    per_piece: dict[int, Time] | None = declared(Kind.PER_PIECE, "The time that each piece of the order adds.", None)
    step: str | None = declared(
        Kind.NAME, "10, 20, 30: steps run in this order. Rows with one step are alternatives.", None, role="operation"
    )
    needs: Mapping[str, int] | None = declared(
        Kind.NEEDS, "Resources that it holds while it runs, such as crane; fixture: 2.", None, array="needs"
    )
    wait: Time = declared(
        Kind.DURATION, "The least time from its end to the next step, as for cooling.", 0, array="waits"
    )
    pause: bool = declared(
        Kind.SWITCH, "no: it must fit in one open stretch. Blank: it pauses while closed.", True, array="pausable"
    )
    family: str | None = declared(Kind.FAMILY, "If it differs from the order's.", None, array="families")
    setup: Time = declared(
        Kind.DURATION, "Its set-up time, where no rule on the sheet Setups gives one.", 0, array="own_setups"
    )
    after: dict[int, Time] = declared(  # by the predecessor's index: the delay between machines
        Kind.PREDECESSORS, "What else must be done first: orders, or order:step, with semicolons between.", {}
    )
    lag: dict[int, Time] | None = declared(  # likewise
        Kind.LAGS, "The least working time from the end of those under 'after', or else of the step before.", None
    )
    clock: bool = declared(
        Kind.SWITCH, "yes: a step on no machine runs round the clock, and not only in shifts.", False, array="on_clock"
    )
    release: Moment | None = declared(
        Kind.MOMENT, "When this step may begin, if later than its order.", None, array="releases"
    )
    staff: Mapping[str, Time] | None = declared(
        Kind.STAFF, "Skills that it needs: milling; helper: 2. With milling: 0.5, one tends two.", None, array="staff"
    )
    setup_staff: Mapping[str, Time] | None = declared(
        Kind.STAFF, "Skills that its set-up needs, such as setting.", None, array="setup_staff"
    )
    size: Time | None = declared(Kind.AMOUNT, "How much of an oven it fills. Blank: the order's quantity.", None)
    transfer: Time | None = declared(
        Kind.AMOUNT, "Pieces go on to the next step so many at a time. Blank: all together.", None
    )
    details: Mapping[str, str] | None = declared(Kind.DETAILS, "Labels of your own, which appear in the plan.", None)
    by_worker: dict[int, dict[str, Time]] | None = None  # by machine and worker; `times` then has the least
    barred: Sequence[int] = ()  # machines that cannot run it, though their group can
    where: Place = ""

    @property
    def machines(self) -> Collection[int]:
        return self.times | self.per_piece if self.per_piece else self.times

    def follow(self, before: int, delay: Time = 0, lag: Time = 0) -> None:
        """Adds a predecessor. Of two links to it, the longer delay and the longer lag hold."""
        self.after[before] = max(delay, self.after.get(before, 0))
        if lag > (self.lag or {}).get(before, 0):
            self.lag = (self.lag or {}) | {before: lag}

    def name_in(self, problem: str) -> str:
        return self.job if problem == "tasks" else f"{self.job} operation {self.number}"


@dataclass(slots=True)
class ProductRow:
    """A row for each product that has a family, or labels of your own."""

    name: str = declared(Kind.NAME, "Its name or number.", heading="product", role="product")
    _: KW_ONLY
    family: str | None = declared(Kind.FAMILY, "That of its orders, unless they have their own.", None)
    details: Mapping[str, str] | None = declared(Kind.DETAILS, "Labels of your own, which appear in the plan.", None)
    operations: list[OperationRow] = field(default_factory=list)  # its routing; their links count within this list

    def operations_for(self, job: str, first: int) -> list[OperationRow]:
        """A job's copy of the routing. `first` is the index that its first operation will have."""
        copies = list(map(copy, self.operations))
        for step in copies:
            step.job, step.after = job, {first + before: delay for before, delay in step.after.items()}
            step.lag = step.lag and {first + before: lag for before, lag in step.lag.items()}
        return copies


@dataclass(slots=True)
class MachineRow:
    """A row for each machine. A group may have one too, which says what its machines leave blank."""

    name: str = declared(Kind.NAME, "Its name.", heading="machine", role="machine")
    _: KW_ONLY
    groups: Sequence[str] = declared(
        Kind.GROUPS, "Its work centre. Wherever a machine is named, a group stands for all of its own.", (), key="group"
    )
    count: int | None = declared(Kind.COUNT, "For several that are alike: Saws with 3 makes Saws 1 to Saws 3.", None)
    efficiency: Time | None = declared(
        Kind.FACTOR, "Its times are divided by this: 0.8 or 80% is slower. Blank: 1.", None
    )
    shifts: list[Shift] | None = declared(  # with an empty list it never opens
        Kind.SHIFTS,
        "When it is open, such as Mon-Fri 06:00-14:00; Sat 22:00-06:00. Blank: the shifts in the settings.",
        None,
    )
    set_up_for: str | None = declared(Kind.FAMILY, "The family that it is set up for at the start. Blank: none.", None)
    batch: Time | None = declared(
        Kind.FACTOR, "For an oven or a bath: how many pieces of one family go into one load.", None
    )
    where: Place = ""

    @property
    def made_machines(self) -> list[str]:
        limits.require_at_most(self.count or 0, limits.MACHINES, "machines", self.where)
        return [f"{self.name} {number}" for number in range(1, (self.count or 0) + 1)]


@dataclass(slots=True)
class WorkerRow:
    """A row for each worker, or for several who are alike."""

    name: str = declared(
        Kind.NAME, "Their name, which is also a skill that only they have.", heading="worker", role="worker"
    )
    _: KW_ONLY
    count: int | None = declared(Kind.COUNT, "For several: Early with 2 makes Early 1 and Early 2.", None)
    skills: Sequence[str] = declared(Kind.SKILLS, "What they can do, with semicolons between.", ())
    shifts: list[Shift] | None = declared(
        Kind.SHIFTS, "When they are present, such as Mon-Fri 06:00-14:00. Blank: always.", None
    )
    where: Place = ""

    @property
    def made_workers(self) -> list[str]:
        """With a count of 1 the name stays as it is."""
        limits.require_at_most(self.count or 0, limits.WORKERS, "workers", self.where)
        return [self.name] if self.count in (None, 1) else [f"{self.name} {n + 1}" for n in range(self.count or 0)]


@dataclass(slots=True, kw_only=True)
class ClosedRow:
    """A row for each holiday, breakdown or absence."""

    machines: Sequence[int] = declared(Kind.MACHINE, "Blank, with no worker either: all machines.", (), key="machine")
    begin: Moment = declared(Kind.MOMENT, "When it closes.", key="from", signed=True)
    end: Moment | None = declared(
        Kind.MOMENT,
        "When it opens again. Blank: it is closed for the whole day under 'from'.",
        None,
        key="to",
        signed=True,
    )
    workers: Sequence[str] = declared(Kind.WORKER, "Who is away.", (), key="worker")
    where: Place = ""


@dataclass(slots=True, kw_only=True)
class OvertimeRow(ClosedRow):
    """A row for each time that is worked besides the shifts. Machines and workers each need theirs."""

    workers: Sequence[str] = declared(Kind.WORKER, "Who comes in.", (), key="worker")
    begin: Moment = declared(Kind.MOMENT, "When it begins.", key="from", signed=True)
    end: Moment | None = declared(
        Kind.MOMENT, "When it ends. Blank: all 24 hours of the day under 'from'.", None, key="to", signed=True
    )


@dataclass(slots=True, kw_only=True)
class SetupRow:
    """A row for each rule; the most specific one holds. Or a matrix: machine, from, and a column for each family."""

    machine: int | None = declared(Kind.MACHINE, "Blank: any machine.", None)
    before: str | None = declared(Kind.FAMILY, "The family that ran before. Blank: any.", None, key="from")
    after: str | None = declared(Kind.FAMILY, "The family that runs next. Blank: any.", None, key="to")
    time: Time = declared(Kind.DURATION, "How long the change takes.", role="duration")
    where: Place = ""


class SetupMatrix(NamedTuple):
    """A rule for each cell of `times`, whose row is the family before and whose column is the family after."""

    machine: int | None
    before: Sequence[str | None]
    after: Sequence[str | None]
    times: "Array | Sequence[Sequence[Time | None]]"  # no rule where None, or -1 in an array of whole numbers
    where: Place = ""


@dataclass(slots=True)
class ResourceRow:
    """A row for each pool of tools or fixtures."""

    name: str = declared(Kind.NAME, "Its name, as operations give it under 'needs'.", key="resource")
    capacity: int = declared(Kind.COUNT, "How many there are.")


@dataclass(slots=True)
class MaintenanceRow:
    """A row for each stop that may be moved. One at a fixed time belongs under Closed."""

    machine: int = declared(Kind.MACHINE, "The machine that stops.")
    duration: Time = declared(Kind.DURATION, "For how long.")
    earliest_end: Moment = declared(Kind.MOMENT, "The stop ends at this time or later.")
    latest_end: Moment = declared(Kind.DEADLINE, "It ends by this time.")
    where: Place = ""


@dataclass(slots=True)
class ProgressRow:
    """A row for each step that is done or has begun. It outranks the old plan."""

    job: str = declared(Kind.ORDER, "The order.", heading="order")
    _: KW_ONLY
    step: str | None = declared(Kind.NAME, "Its step. Blank: the whole order, if that is done.", None, role="operation")
    status: str | None = declared(
        Kind.STATUS, "done, with the steps before it; running; open, to be planned anew; or cancelled.", None
    )
    machine: str | None = declared(Kind.MACHINE, "Where it runs, if it has a choice.", None)
    made: Time | None = declared(Kind.AMOUNT, "How many pieces have been through this step.", None)
    remaining: Time | None = declared(Kind.DURATION, "Or the working time that is left.", None)
    start: Moment | None = declared(Kind.MOMENT, "When it really began, if that is known.", None, signed=True)
    end: Moment | None = declared(Kind.MOMENT, "When it really ended, if that is known.", None, signed=True)
    operation: int | None = None  # its number, in place of `step`
    is_exported: bool = False
    where: Place = ""


@dataclass(slots=True, kw_only=True)
class Settings:
    """A row for each setting."""

    start: date | None = declared(Kind.DATE, "When the plan begins. With it, dates may be used on every sheet.", None)
    unit: str | None = declared(Kind.UNIT, "The unit of all durations.", None)
    objective: Objective = declared(
        Kind.OBJECTIVE, "What to minimise: one measure, or a weighted sum such as tardiness=10, setup_time=1.", MAKESPAN
    )
    shifts: list[Shift] | None = declared(
        Kind.SHIFTS, "For the machines that have none of their own. Blank: always open.", None
    )
    change_cost: Time = declared(
        Kind.QUANTITY, "When planning again: what it adds to the objective to move a step to another day or machine.", 0
    )


@dataclass(kw_only=True)
class PlantTables(Settings):
    """The settings, and all the tables that a shop can do without."""

    jobs: dict[str, JobRow] = field(default_factory=dict)  # by name; a job needs no row
    machines: dict[int, MachineRow] = field(default_factory=dict)  # by index; nor does a machine or a group
    products: dict[str, ProductRow] = field(default_factory=dict)
    workers: list[WorkerRow] = field(default_factory=list)
    closed: list[ClosedRow] = field(default_factory=list)
    overtime: list[ClosedRow] = field(default_factory=list)
    setups: list[SetupRow | SetupMatrix] = field(default_factory=list)
    resources: list[ResourceRow] = field(default_factory=list)
    progress: list[ProgressRow] = field(default_factory=list)

    def job(self, name: str) -> JobRow:
        """Its row, which is added if need be."""
        return self.jobs.get(name) or self.jobs.setdefault(name, JobRow(name))

    def machine(self, index: int, name: str) -> MachineRow:
        return self.machines.setdefault(index, MachineRow(name))

    def product(self, name: str) -> ProductRow:
        return self.products.get(name) or self.products.setdefault(name, ProductRow(name))

    def add_shifts(self, machine: MachineRow | WorkerRow | None, texts: Iterable[str], where: Place = "") -> None:
        """Without a machine, for all that have none of their own."""
        owner = machine or self
        owner.shifts = [*(owner.shifts or ()), *(Shift(text, where) for text in texts)]


SETTINGS = TableSpec.of("Settings", Settings)
ORDERS = TableSpec.of("Orders", JobRow)
PRODUCTS = TableSpec.of("Products", ProductRow)
OPERATIONS = TableSpec.of("Operations", OperationRow)
MACHINES = TableSpec.of("Machines", MachineRow)
WORKERS = TableSpec.of("Workers", WorkerRow)
CLOSED = TableSpec.of("Closed", ClosedRow)
OVERTIME = TableSpec.of("Overtime", OvertimeRow)
SETUPS = TableSpec.of("Setups", SetupRow)
RESOURCES = TableSpec.of("Resources", ResourceRow)
MAINTENANCE = TableSpec.of("Maintenance", MaintenanceRow)
PROGRESS = TableSpec.of("Progress", ProgressRow)
# The plain fields that only an order has. A table with a row for each operation may repeat them on each.
ORDERS_OWN = [each for each in ORDERS.plain if each.name not in {other.name for other in OPERATIONS.fields}]


def index_of(name: str, indexes: Mapping[str, int], thing: str, place: Place) -> int:
    if name not in indexes:
        raise InputError(f"unknown {thing} '{name}'; {suggestion(name, indexes)}", str(place))
    return indexes[name]


def indexed(names: Iterable[str]) -> dict[str, int]:
    return {name: index for index, name in enumerate(names)}
