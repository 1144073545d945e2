"""Reads what a table's rows say beyond machines and times: the declared fields of orders and operations."""

import re
from datetime import date, datetime, timedelta
from itertools import chain
from typing import Any

from gsched.core import limits
from gsched.core.dates import UNIT_SECONDS, as_datetime
from gsched.core.errors import InputError, suggestion
from gsched.core.system.notices import notice
from gsched.core.units import Time
from gsched.formats.decoding.dates import to_date
from gsched.formats.decoding.durations import unit_parts
from gsched.formats.decoding.hints import switch
from gsched.formats.decoding.numbers import to_number, to_time
from gsched.formats.decoding.vocabulary import mentions, unit_of_word
from gsched.formats.decoding.xlsx import DAY_ZERO, BadCell
from gsched.formats.tables.cells import Faults, FaultsError
from gsched.formats.tables.headed_table import ColumnKey, HeadedTable, TableRecord
from gsched.formats.tables.names import NameMatcher
from gsched.formats.tables.roles.columns import BY_FLAG, EXTRA, Roles, TableColumn, groups
from gsched.formats.tables.roles.progress import OF_PROGRESS
from gsched.formats.tables.staff import Skills
from gsched.problems.shop.model.fields import TIME_KINDS, FieldSpec, Kind
from gsched.problems.shop.model.tables import OPERATIONS, ORDERS_OWN, OperationRow, PlantTables, ResourceRow, SetupRow

OperationRecords = list[tuple[TableRecord, OperationRow]]  # each with the operation that it describes
_COUNT_LAST = re.compile(r"(?P<name>.+?)(?: *[:=] *| x ?| )(?P<count>\d{1,9})")
_COUNT_FIRST = re.compile(r"(?P<count>\d{1,9})(?: ?x)? (?P<name>.+)")
_EIGHT_DIGIT_DATE = re.compile(r"(20\d\d)([01]\d)([0-3]\d)")  # as a number of minutes it would be 38 years
_TIME_OF_DAY = re.compile(r"([01]?\d|2[0-4])(:| ?h ?)\d\d(:[\d.,]+)?")
_TIMED_ROLES = [field.role for field in (*ORDERS_OWN, *OPERATIONS.fields) if field.kind in TIME_KINDS]
NOTE = "note: "  # before the heading of an extra column that would otherwise be given a role


def choose_unit(roles: Roles, usual: str | None = None) -> None:
    """Sets the result's unit: the user's, or else the finest that the durations state. Columns are converted to it."""
    table, times = roles.table, roles.all("times", "duration", "per_piece", "rate")
    if roles.one("times") and not all(column.index in table.units for column in times):
        table.units = {index: unit for index, unit in table.units.items() if index not in {c.index for c in times}}
    table.assume_unit(usual)
    table.work_columns = {column.index for column in (*times, *roles.all("setup", "lag", "after", "before"))}
    stated = {table.units[column.index] for column in times if column.index in table.units}
    stated |= {unit for column in roles.all("unit") for value in column.values if (unit := unit_of_word(value))}
    in_cells = {unit for c in times for v in c.values if ":" not in v and not v.isdigit() for _, unit in unit_parts(v)}
    every_cell = len(in_cells) == 1 and all(unit_parts(v) or v == "0" for column in times for v in column.values)
    stated = stated or (in_cells if every_cell else set())
    table.unit = roles.source.hint("unit") or usual or min(stated, key=UNIT_SECONDS.__getitem__, default=None)
    timed = roles.all("times", "duration", "service", *_TIMED_ROLES)
    for column in (c for c in timed if c.number_count and c.index in table.units.keys() - table.unit_columns.keys()):
        if table.unit is None:
            notice(
                f"{roles.source.where}: the durations state no unit, so are taken to be in {table.units[column.index]}"
            )
            table.unit = table.units[column.index]
        elif table.units[column.index] != table.unit:
            notice(f"{roles.source.where}: converted {column} from {table.units[column.index]} to {table.unit}")


def begin_date(table: HeadedTable) -> date | None:
    if (begin := table.source.hint("begin")) is None:
        return None
    if table.unit is None:
        raise InputError("--begin needs the unit of the times; add --unit minutes, or hours", table.source.where)
    try:
        return to_date(begin, table.day_order)
    except ValueError as error:
        raise InputError(str(error), "--begin") from None


def is_before(moment: Any, other: Any, end_of_day: bool = False) -> bool:
    """Compares two points in time. A date and a number give False, and are left for the builder to compare."""
    if isinstance(moment, date) and isinstance(other, date):
        whole_day = end_of_day and not isinstance(moment, datetime)
        return as_datetime(moment) + timedelta(days=whole_day) < as_datetime(other)
    return not isinstance(moment, date) and not isinstance(other, date) and moment < other


def _holds_day_numbers(record: TableRecord, column: ColumnKey, start: date) -> bool:
    """Whether every number in the column is a spreadsheet's date serial for a day near the start."""
    today, index = (as_datetime(start) - DAY_ZERO).days, record.table.index(column) or 0
    cells = (row.cell(index) for row in chain([record.row], record.table.rows))
    days = (int(match[1]) for cell in cells if (match := re.fullmatch(r"(\d{1,9})([.,]\d+)?", cell)))
    return record.text(column)[:5].isdigit() and all(-366 < day - today < 2 * 366 for day in days)


def _lacks_its_date(text: str, start: date) -> bool:
    """Whether a cell such as 9:00 is unclear: a time of day, or a length from a start that is not at midnight."""
    return bool(_TIME_OF_DAY.fullmatch(text)) and as_datetime(start).time() != datetime.min.time()


def details_of(record: TableRecord, columns: list[TableColumn]) -> dict[str, str]:
    cells = ((column.heading.removeprefix(NOTE), record.row.cell(column.index)) for column in columns)
    return {heading: cell for heading, cell in cells if heading and cell and not isinstance(cell, BadCell)}


class FieldReader:
    """Reads the columns of fields into a plant's tables, each by the kind that its field declares."""

    def __init__(self, roles: Roles) -> None:
        self.roles, self.table, self.source = roles, roles.table, roles.source
        self.tables, self.is_plant_sheet = PlantTables(), roles.is_plant_sheet
        self.families, self.skills = NameMatcher(), Skills()
        self.resources: dict[str, int] = {}  # the capacity of each
        self.lacks_start = False
        self.machines_of: dict[int, list[int]] = {}  # by id of a record
        self.setups: dict[int, dict[int, tuple[Time, TableRecord]]] = {}  # by id of an operation, then by machine

    def moment(self, record: TableRecord, column: ColumnKey, signed: bool = False) -> Any:
        moment = record.parsed(column, lambda text: record.table.to_moment(text, column))
        text, start = record.text(column), self.tables.start
        if start and self.table.unit != "seconds" and (digits := _EIGHT_DIGIT_DATE.fullmatch(text)):
            return record.parsed(column, lambda _: to_date("-".join(digits.groups())))
        if isinstance(moment, date) and start is None and not self.lacks_start:
            advice = "give 'start' and 'unit' in the settings" if self.is_plant_sheet else "add --begin DATE and --unit"
            record.report(column, f"a date needs the date of time 0; {advice}")
            self.lacks_start = True  # once is enough
        if start and not isinstance(moment, date) and _holds_day_numbers(record, column, start):
            record.report(column, f"{text} is a date as a spreadsheet counts days; format it as a date")
        elif start and (moment or column != "release") and _lacks_its_date(text, start):
            example = f"{as_datetime(start).date()} {text.replace('h', ':').replace(' ', '')}"
            record.report(column, f"{text} has no date; write it like {example}, or as a number from the start")
        elif not isinstance(moment, date) and not signed:
            record.parsed(column, lambda _: to_time(str(moment)))
        return moment

    def value(self, record: TableRecord, field: FieldSpec) -> Any:
        """Reads a plain field from a record, by the field's kind."""
        match field.kind:
            case Kind.DURATION:
                return record.time(field.role)
            case Kind.MOMENT | Kind.DEADLINE:
                return self.moment(record, field.role, field.signed)
            case Kind.COUNT:
                return record.count(field.role)
            case Kind.WEIGHT:
                return record.parsed(field.role, lambda text: _weight(record.number(field.role), text), 1)
            case Kind.SWITCH:
                return record.parsed(field.role, switch, field.default)
            case Kind.AMOUNT:
                return record.parsed(field.role, lambda text: to_quantity(text, record.table.mark), None)
            case Kind.STAFF:
                return record.parsed(field.role, self.skills.staff, None)
            case Kind.NEEDS:
                return record.parsed(field.role, self._needs, None)
        return self.families.match(record.text(field.role), record)

    def read(self, rows: OperationRecords) -> None:
        if self.is_plant_sheet and (column := self.roles.one("family")):
            self.families = NameMatcher(column.cells)
        for field in OPERATIONS.plain:
            if field.name != "setup" and (column := self.roles.one(field.role)) and any(column.cells):
                self._read_operation_field(rows, field)
        for column in self.roles.all("resource"):
            name = next(name for name in self.resources if name.casefold() == column.heading.casefold())
            for record, operation in (pair for pair in rows if pair[0].has(column.index)):
                operation.needs = {**(operation.needs or {}), name: record.count(column.index)}
        if self.roles.one("setup"):
            self._read_setups(rows)
        by_job = [[rows[index] for index in own] for own in groups(operation.job for _, operation in rows)]
        self._read_jobs(by_job)
        self._read_details(by_job)

    def _needs(self, text: str) -> dict[str, int]:
        """Reads a list of resources: 'operator: 2; fixture' is two operators and one fixture."""
        needs, known = {}, {name.casefold(): name for name in self.resources} | {name: name for name in self.resources}
        is_one = text.rpartition(":")[0] in known and text.rpartition(":")[2].strip().isdigit()
        for part in filter(None, map(str.strip, re.split("\n" if "\n" in text or is_one else "[;,]", text))):
            counted = None if part in known else _COUNT_LAST.fullmatch(part) or _COUNT_FIRST.fullmatch(part)
            name = counted["name"] if counted else part
            if (usual := known.get(name) or known.get(name.casefold())) is None:
                advice = suggestion(name, self.resources) if known else "give its capacity on the sheet Resources"
                raise ValueError(f"unknown resource '{name}'; {advice}")
            needs[usual] = int(counted["count"]) if counted else 1
            if needs[usual] > self.resources[usual] > 0:
                raise ValueError(
                    f"it needs {needs[usual]} of '{usual}', which has {self.resources[usual]}; correct one"
                )
        return needs

    def _read_operation_field(self, rows: OperationRecords, field: FieldSpec) -> None:
        """Sets a field of each operation. The rows of one operation must agree on it, or leave it blank."""
        role, stated, is_moment = field.role, dict[int, Any](), field.kind is Kind.MOMENT
        has_routes_on_rows = len(self.roles.job_records) < len(rows)
        for record, operation in rows:
            if not (record.has(role) or (field.kind is Kind.FAMILY and self.is_plant_sheet and record.text(role))):
                continue
            if is_moment and has_routes_on_rows and operation.where is record and operation.number > 1:
                continue  # a whole route on one row is released once
            faults, value = len(self.table.faults.messages), self.value(record, field)
            if len(self.table.faults.messages) > faults:
                continue
            if stated.get(id(operation), value) != value and not (is_moment and not stated[id(operation)]):
                record.report(role, f"another row of this operation says {stated[id(operation)]}; make them agree")
            stated[id(operation)] = value
            setattr(operation, field.name, value)

    def _read_setups(self, rows: OperationRecords) -> None:
        for record, operation in rows:
            if record.has("setup"):
                own, time = self.setups.setdefault(id(operation), {}), record.time("setup")
                operation.setup = operation.setup if own else time
                own |= dict.fromkeys(self.machines_of.get(id(record), operation.machines), (time, record))

    def _read_jobs(self, by_job: list[OperationRecords]) -> None:
        if self.roles.names_left_blank and not self.is_plant_sheet:  # as is the name, so is the family
            for (_, first), *others in by_job:
                if first.family and not any(operation.family for _, operation in others if operation is not first):
                    self.tables.job(first.job).family = first.family
        for field in ORDERS_OWN:
            if column := self.roles.one(field.role):
                self._read_job_field(by_job, column, field)

    def _read_job_field(self, by_job: list[OperationRecords], column: TableColumn, field: FieldSpec) -> None:
        """Sets a field of each job. Unless the objective or a flag needs it, a faulty column is just left out."""
        hints, faults = self.source.hints, self.table.faults
        is_dated = field.kind is Kind.DEADLINE and hints.begin
        wanted = self.is_plant_sheet or column.evidence == BY_FLAG or hints.objective or is_dated
        self.table.faults = faults if wanted else Faults(most=1)
        try:
            values = {own[0][1].job: self._of_job(own, field) for own in by_job}
        except FaultsError as fault:
            if wanted:
                raise
            self.roles.assign(column, EXTRA, "it cannot be read")
            self.roles.log_columns()
            self.source.leave_out(f"{column} ({str(fault).removeprefix(f'{self.source.where}, ')})")
            return
        finally:
            self.table.faults = faults
        for job, value in values.items():
            if value is not None:
                setattr(self.tables.job(job), field.name, value)

    def _of_job(self, rows: OperationRecords, field: FieldSpec) -> Any:
        """Returns the value on which a job's rows agree. Due dates may differ: the last operation's then holds."""
        role = field.role
        stated = [
            (operation.number, self.value(record, field), record) for record, operation in rows if record.has(role)
        ]
        if not stated:
            return None
        last, value, _ = max(stated, key=lambda each: each[0])
        for number, other, record in stated:
            if other != value and (field.kind is not Kind.DEADLINE or number == last):
                record.report(role, f"another row of this job says {value}; make them agree")
        return value

    def _read_details(self, by_job: list[OperationRecords]) -> None:
        """Keeps the extra columns as labels: of the jobs if the column is the same within each, else of operations."""
        extras = [column for column in self.roles.all(EXTRA, *OF_PROGRESS) if column.heading and any(column.cells)]
        of_jobs = [
            column
            for column in extras
            if not self.is_plant_sheet
            and all(len({record.row.cell(column.index) for record, _ in own} - {""}) < 2 for own in by_job)
            and all(
                own[0][0].row.cell(column.index) or not any(r.row.cell(column.index) for r, _ in own) for own in by_job
            )
        ]
        of_operations = [column for column in extras if column not in of_jobs]
        for own in by_job if extras else ():
            if details := details_of(own[0][0], of_jobs):
                self.tables.job(own[0][1].job).details = details
            for record, operation in own if of_operations else ():
                operation.details = details_of(record, of_operations) | dict(operation.details or {})

    def setup_rules(self, operations: list[OperationRow]) -> list[SetupRow]:
        """Turns set-up times that differ between an operation's machines into rules for its family.

        A product's step that gets a family just for this needs its set-up after another order's too.
        """
        rules: dict[tuple[int, str], tuple[Time, TableRecord]] = {}
        given = {self._family(operation) for operation in operations} if self.setups else set()
        for operation in operations:
            own = self.setups.get(id(operation), {})
            if len({time for time, _ in own.values()}) > 1:
                operation.family = self._family(operation) or f"{operation.job}:{operation.step or operation.number}"
                rules = {(machine, operation.family): stated for machine, stated in own.items()} | rules
        for operation in operations if rules else ():
            for machine, (time, record) in self.setups.get(id(operation), {}).items():
                if (other := rules.get((machine, self._family(operation) or ""), (time, record)))[0] != time:
                    cause = (
                        f"line {other[1].row.line} sets this machine up for this family in {other[0]}; make them agree"
                    )
                    raise record.fault("setup", cause)
        return [
            SetupRow(machine=on, before=before, after=family, time=time, where=row)
            for (on, family), (time, row) in rules.items()
            for before in ([None, family] if self.roles.is_routing and family not in given else [None])
        ]

    def _family(self, operation: OperationRow) -> str | None:
        return operation.family or self.tables.job(operation.job).family

    def finish(self, operations: list[OperationRow]) -> None:
        """Completes the tables with the shifts and unit from the flags, the resources, and the set-up rules."""
        tables, shifts = self.tables, self.source.hint("shifts")
        if shifts and not tables.start:
            raise InputError("--shifts needs the date of time 0; add --begin DATE and --unit", self.source.where)
        if shifts:
            tables.add_shifts(None, shifts, "--shifts")
        if tables.start or tables.unit or self.source.hints.unit:
            tables.unit = self.table.unit
        tables.resources = [ResourceRow(*pair) for pair in self.resources.items()]
        tables.setups[:0] = self.setup_rules(operations)


def to_quantity(text: str, mark: str | None) -> Time:
    """It may state what it counts, as '200 pcs' does."""
    number, _, word = text.rpartition(" ")
    if (quantity := to_number(number if number and mentions(word, "piece", "quantity") else text, mark)) < 0:
        raise ValueError(f"the quantity {text} is negative; correct it")
    return quantity


def _weight(weight: Time, text: str) -> Time:
    if not 0 <= weight <= limits.WEIGHT:
        raise ValueError(f"the weight {text} is outside 0 to {limits.WEIGHT:,}; correct it")
    return weight
