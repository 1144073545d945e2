"""Reads the plant workbook. Every fault names its sheet and cell, and they all come at once."""

import re
from datetime import date, datetime
from itertools import chain
from typing import Any

from gsched.core.errors import InputError, abridged, suggestion
from gsched.core.instance import Instance
from gsched.core.objective import MAKESPAN, Objective
from gsched.core.system.notices import notice
from gsched.formats.decoding.dates import looks_like_date
from gsched.formats.decoding.hints import one_of
from gsched.formats.decoding.source import Source
from gsched.formats.decoding.vocabulary import heading_key, means, mentions
from gsched.formats.decoding.xlsx import Sheet
from gsched.formats.tables.cells import Faults, leave_out_sheets, sheet_grid
from gsched.formats.tables.fields import NOTE, choose_unit, details_of, is_before
from gsched.formats.tables.headed_table import ColumnKey, TableRecord
from gsched.formats.tables.names import NameMatcher
from gsched.formats.tables.roles import assign_roles
from gsched.formats.tables.roles.columns import BY_HEADING, EXTRA, Roles, TableColumn
from gsched.formats.tables.roles.header import find_start
from gsched.formats.tables.shop_layouts import add_maintenance, add_rows
from gsched.formats.tables.shop_reader import ShopReader
from gsched.formats.workbook import layout
from gsched.formats.workbook.finding import VALUE, SettingsSheet, header_of, roles_of, sheets_of
from gsched.formats.workbook.setups import read_setups
from gsched.problems.shop.model import tables
from gsched.problems.shop.model.fields import Kind, TableSpec
from gsched.problems.shop.model.measures import MEASURES
from gsched.problems.shop.model.shifts import shift_spans
from gsched.problems.shop.model.tables import ClosedRow, JobRow, MachineRow

SHIFT_SEPARATOR = re.compile(r"[;\n]|(?<=\d) *,")


def recognises(source: Source) -> bool:
    if not source.is_workbook or source.hints.sheet is not None or source.hints.problem in ("flowshop", "routing"):
        return False
    if not (sheets := sheets_of(source, layout.OPERATIONS)):
        return False
    if len(specs := [spec for spec in layout.SHEETS if sheets_of(source, spec)]) < 2:
        return False
    rows = sheet_grid(sheets[0]).rows[:9]
    return layout.SETTINGS in specs or any(means(cell, "job", "task", "thing") for row in rows for cell in row.filled)


def read(source: Source) -> Instance:
    if not source.is_workbook or not sheets_of(source, layout.OPERATIONS):
        raise InputError("a plant workbook needs a sheet 'Operations'; `gsched template` writes one", source.where)
    return _WorkbookReader(source).instance()


def _might_be_a_field(column: TableColumn) -> bool:
    """Whether an extra column of the orders looks like a misspelt or misplaced field, and so deserves a notice."""
    is_near = suggestion(column.heading, [field.heading for field in layout.ORDERS.fields]).endswith("?")
    return is_near or layout.has_role_in_operations(column.heading) or all(map(looks_like_date, column.values))


class _WorkbookReader:
    def __init__(self, source: Source) -> None:
        self.source, self.faults = source, Faults()
        self.settings = SettingsSheet(source, self.faults)
        self.used, self.unit = list(self.settings.sheets), self.settings.unit
        lists = (layout.ORDERS, tables.MACHINES, tables.CLOSED, tables.RESOURCES, tables.MAINTENANCE)
        self.sheets = {spec.title: self._roles(spec) for spec in lists}

    def instance(self) -> Instance:
        resources = self._resources()
        self.shop = shop = self._shop(resources)
        plant = shop.tables
        shop.fields.resources, plant.start, plant.unit = resources, self.settings.start(shop.table), self.unit
        for roles in chain(*self.sheets.values()):
            shop.add_table(roles.table)
        self._add_shifts(None, self.settings.records.get("shifts") if self.source.hints.shifts is None else None, VALUE)
        self._machines()
        orders = self._orders()
        add_rows(shop)
        self._require_operations(orders)
        operations = shop.operations()
        for record, operation in shop.rows if shop.roles.one("label") else ():
            operation.step = record.text("label") or operation.step
        self._closed()
        for record in self._records(tables.MAINTENANCE):
            add_maintenance(shop, record)
        self.used += (sheets := sheets_of(self.source, tables.SETUPS))
        plant.setups = read_setups(shop, sheets, operations)
        plant.objective = self.settings.value("objective", lambda text: Objective.parse(text, MEASURES)) or MAKESPAN
        shop.roles.problem = shop.roles.problem or self.settings.value(
            "problem", one_of("problem", ("jobshop", "tasks"))
        )
        guide = [sheet for sheet in self.source.workbook.sheets if sheet.name == layout.GUIDE_TITLE or not sheet.rows]
        leave_out_sheets(self.source, *self.used, silent=guide)
        self.source.log.summary = "a plant workbook"
        return shop.build(operations, self.settings.value("name", str))

    def _roles(self, spec: TableSpec) -> list[Roles]:
        """Reads the headers of a table's sheets. Without settings, a sheet counts only if it has such fields."""
        found = []
        for sheet in sheets_of(self.source, spec):
            if self.settings.sheets or (
                header_of(sheet_grid(sheet), spec) is not None and self._has_field_columns(sheet, spec)
            ):
                with self.faults.gathering():
                    found.append(roles := roles_of(self.source, sheet, spec))
                    roles.table.faults = self.faults
                    self.used.append(sheet)
                    others = [c for c in roles.all(EXTRA) if c.values and not mentions(c.heading, "remark")]
                    carried = spec is layout.ORDERS
                    roles.table.ignore([c.index for c in others if not carried or _might_be_a_field(c)], carried)
        return found

    @staticmethod
    def _has_field_columns(sheet: Sheet, spec: TableSpec) -> bool:
        rules = spec._replace(fields=spec.fields[1:])
        return any(
            layout.gives_a_role(rules, cell) for cells in list(sheet.rows.values())[:9] for cell in cells if cell
        )

    def _records(self, spec: TableSpec) -> list[TableRecord]:
        """Returns a table's rows from all its sheets, such as Holidays and Downtime."""
        return [record for roles in self.sheets[spec.title] for record in roles.records]

    def _resources(self) -> dict[str, int]:
        resources = {}
        for record in self._records(tables.RESOURCES):
            if (name := record.required("resource")) in resources:
                record.report("resource", f"'{name}' has two rows; remove one")
            resources[name] = record.count("capacity")
        return resources

    def _shop(self, resources: dict[str, int]) -> ShopReader:
        def prepare(roles: Roles) -> None:
            roles.is_plant_sheet = bool(self.settings.sheets) or roles.source.hints.format == "workbook"
            is_plain = roles.headed("job") and roles.headed("machine") and roles.headed("duration")
            for column in roles.unassigned:
                is_resource = column.heading.casefold() in map(str.casefold, resources)
                if is_resource and not layout.gives_a_role(layout.OPERATIONS, column.heading):
                    roles.assign(column, "resource", "it is headed as a resource is named")
                elif column.heading == layout.STEP_LABEL:
                    roles.assign(column, "label", BY_HEADING)
                elif column.heading.startswith(NOTE) or (
                    roles.is_plant_sheet and is_plain and not layout.has_role_in_operations(column.heading)
                ):
                    roles.assign(column, EXTRA, "it is carried to the plan")
            for field in (*tables.OPERATIONS.plain, *tables.ORDERS_OWN):  # an empty column of due dates stays an extra
                is_wanted = resources and field.kind is Kind.NEEDS
                if is_wanted or (roles.is_plant_sheet and field.kind is not Kind.DEADLINE):
                    roles.assign_by_heading(field.role)

        sheet = sheets_of(self.source, layout.OPERATIONS)[0]
        self.used.append(sheet)
        grid = sheet_grid(sheet)
        if (start := find_start(self.source, grid)) is None:
            cause = "this sheet needs the headings 'order', 'step', 'machine' and 'duration'; add them"
            raise InputError(cause, grid.place(self.source, grid.rows[0]))
        roles = assign_roles(self.source, grid, start, prepare)
        unmarked = [column for column in roles.all(EXTRA) if column.values and not column.heading.startswith(NOTE)]
        roles.table.ignore([column.index for column in unmarked if column.heading], carried=True)
        roles.table.ignore([column.index for column in unmarked if not column.heading])
        choose_unit(roles, self.unit)
        return ShopReader(roles, self.faults)

    def _add_shifts(self, machine: MachineRow | None, record: TableRecord | None, column: ColumnKey) -> None:
        def parse(text: str) -> list[str]:
            if heading_key(text) == layout.NEVER:
                return []
            shifts = [*filter(None, map(str.strip, SHIFT_SEPARATOR.split(text)))]
            for shift in shifts:
                shift_spans(shift, datetime.min)
            if shifts and not self.shop.tables.start:
                raise ValueError("shifts need the date of time 0; give 'start' and 'unit' in the settings")
            return shifts

        if record and record.has(column):
            self.shop.tables.add_shifts(machine, record.parsed(column, parse, []), record.place(column))

    def _machines(self) -> None:
        shop, records = self.shop, self._records(tables.MACHINES)
        shop.machine_names = NameMatcher(filter(None, (record.text("machine") for record in records)))
        for record in records:
            if not record.text("machine") and record.has("shifts"):
                self._add_shifts(None, record, "shifts")
                continue
            name = record.required("machine")
            machine = shop.tables.machine(shop.machine(name, record, "machine"), name)
            self._add_shifts(machine, record, "shifts")
            self._fill(machine, tables.MACHINES, record)
        shop.machines_are_listed = bool(records) and shop.roles.is_plant_sheet

    def _fill(self, row: object, table: TableSpec, record: TableRecord) -> None:
        """Sets the row's plain fields from the record. A family may be any word, and a moment lie before the start."""
        for field in table.plain:
            if field.kind is Kind.FAMILY and (text := record.text(field.role)):
                setattr(row, field.name, text)
            elif record.has(field.role):
                setattr(row, field.name, self.shop.fields.value(record, field._replace(signed=True)))

    def _orders(self) -> dict[str, TableRecord]:
        plant, orders = self.shop.tables, dict[str, TableRecord]()
        needs_dates = plant.start or self.shop.roles.is_plant_sheet or self.source.hints.objective
        for roles in self.sheets[layout.ORDERS.title]:
            if (due := roles.one("due")) and not needs_dates and any(map(looks_like_date, due.values)):
                self.source.leave_out(f"{due}, whose dates need --begin DATE and --unit")
                del roles.table.columns["due"]
        for roles, record in ((each, row) for each in self.sheets[layout.ORDERS.title] for row in each.records):
            if (name := record.required("job")) and orders.setdefault(name, record) is not record:
                record.report("job", f"{name} is already in row {orders[name].row.line}; remove one")
            plant.jobs[name] = JobRow(name, details=details_of(record, roles.all(EXTRA)), where=record)
            self._fill(plant.jobs[name], layout.ORDERS, record)
        self.shop.job_names = NameMatcher(orders)
        return orders

    def _require_operations(self, orders: dict[str, TableRecord]) -> None:
        unlisted = [job for job in self.shop.jobs if job not in orders]
        for name, record in orders.items():
            if name not in self.shop.jobs:
                guess = suggestion(name, unlisted)
                remedy = f"in the operations, {guess}" if guess.endswith("?") else "add them, or delete this row"
                if self.shop.roles.is_plant_sheet:
                    record.report("job", f"{name} has no operations; {remedy}")
                else:
                    notice(f"{record}: {name} has no operations, and is left out")
        if orders and unlisted:
            notice(f"{self.source.where}: the orders have no row, and so no due date, for {abridged(unlisted)}")

    def _closed(self) -> None:
        shop = self.shop
        for record in self._records(tables.CLOSED):
            machines = () if (machine := shop.machine_or_any(record)) is None else (machine,)
            begin = shop.fields.moment(record, "from", signed=True)
            end: Any = shop.fields.moment(record, "to", signed=True) if record.has("to") else None
            is_a_day = isinstance(begin, date) and not isinstance(begin, datetime) and end in (None, begin)
            if end is None and not is_a_day:
                record.report("to", "say when it opens again; only a date with no time of day stands for a whole day")
            elif not is_a_day and is_before(end, begin):
                record.report("to", "this is before 'from'; correct one of them")
            shop.tables.closed.append(
                ClosedRow(machines=machines, begin=begin, end=None if is_a_day else end, where=record)
            )
