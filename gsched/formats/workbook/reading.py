"""Reads a set of tables: the plant workbook, or an export in several sheets or files. The faults come all at once."""

from collections.abc import Iterator
from datetime import date, datetime
from itertools import product
from typing import Any

from gsched.core.errors import InputError
from gsched.core.instance import Instance
from gsched.core.objective import MAKESPAN, Objective
from gsched.core.system.notices import held_notices, notice
from gsched.formats.decoding.hints import one_of
from gsched.formats.decoding.numbers import to_time
from gsched.formats.decoding.source import Source, TableRole
from gsched.formats.decoding.vocabulary import means
from gsched.formats.tables.cells import Faults, leave_out_sheets
from gsched.formats.tables.fields import choose_unit, is_before
from gsched.formats.tables.headed_table import TableRecord
from gsched.formats.tables.named_tables import NamedTable, keys_of
from gsched.formats.tables.names import NameMatcher
from gsched.formats.tables.progress import progress_row
from gsched.formats.tables.roles.columns import BY_FLAG, EXTRA, IGNORED, Roles
from gsched.formats.tables.shop_layouts import add_maintenance, add_rows
from gsched.formats.tables.shop_reader import ShopReader
from gsched.formats.workbook import layout
from gsched.formats.workbook.finding import VALUE, SettingsSheet, header_of, mention_extras, roles_of
from gsched.formats.workbook.joins import Join, key_join, order_key, owner_join, shared
from gsched.formats.workbook.links import link_roles
from gsched.formats.workbook.machine_columns import machine_roles, name_groups_apart
from gsched.formats.workbook.machines import add_shifts, read_machines, report_idle_groups
from gsched.formats.workbook.operations import work_roles
from gsched.formats.workbook.orders import OrderReader, finish_orders, has_other_orders, order_roles
from gsched.formats.workbook.products import read_products, read_routings
from gsched.formats.workbook.setups import named_families, read_setups
from gsched.formats.workbook.table_roles import TableSet
from gsched.formats.workbook.table_signs import WORK
from gsched.formats.workbook.workers import read_workers
from gsched.problems.shop.model import tables
from gsched.problems.shop.model.fields import Kind, TableSpec
from gsched.problems.shop.model.measures import MEASURES
from gsched.problems.shop.model.tables import ClosedRow, OvertimeRow

LISTS = (tables.WORKERS, tables.CLOSED, tables.OVERTIME, tables.RESOURCES, tables.MAINTENANCE, tables.PROGRESS)


def recognises(source: Source) -> bool:
    """Whether a workbook has a sheet of operations, and another that bears on it or may do so."""
    if not source.is_workbook or source.hints.sheet is not None or source.hints.problem == "routing":
        return False
    if sum(bool(sheet.rows) for sheet in source.workbook.sheets) < 2:
        return False
    with held_notices():
        found = TableSet(source)
    others = [table for table in found.tables if table.role not in ("", "details", *WORK)]
    is_pair = any(table.evidence.startswith("its shape") for table in found.tables)
    has_details = found.all("details") and not is_pair
    return bool(source.hints.table or (found.all(*WORK) and (others or found.doubts or has_details)))


def read(source: Source) -> Instance:
    if not (source.is_workbook or source.files):
        raise InputError("a plant workbook needs a sheet 'Operations'; `gsched template` writes one", source.where)
    return _SetReader(source, TableSet(source)).instance()


def _fields_of(orders: Roles) -> set[str | None]:
    """What a table says of its orders. A quantity gets its role only once the times are known."""
    fields = {column.role for column in orders.columns if column.values} - {None, "job", EXTRA, IGNORED}
    return fields | {"quantity"} if orders.worded("quantity") else fields


class _SetReader:
    def __init__(self, source: Source, found: TableSet) -> None:
        self.source, self.found, self.faults = source, found, Faults()
        self._log()
        found.require_settled()
        self.settings = SettingsSheet(source, found.all("settings")[:1], self.faults)
        self.families = set() if found.is_plant else named_families(found.all("setups"))
        self.lists = {spec.title: self._roles(spec) for spec in LISTS}

    def instance(self) -> Instance:
        found, settings, resources = self.found, self.settings, self._resources()
        orders = self._order_roles()
        for table, machines_table in product(found.all(*WORK), found.all("machines")):
            name_groups_apart(table, machines_table)
        work = {table.role: work_roles(table, found, orders, resources, self.families) for table in found.all(*WORK)}
        for roles in orders:
            finish_orders(roles, orders[0])
        machines = self._machine_roles(list(work.values()))
        links = [link_roles(table) for table in found.all("links")]
        self.shop = shop = self._shop(list(work.values()), resources)
        for roles in (*orders, *machines, *links, *(roles for own in self.lists.values() for roles in own)):
            shop.add_table(roles.table)
        add_shifts(shop, None, settings.records.get("shifts") if self.source.hints.shifts is None else None, VALUE)
        read_machines(shop, machines)
        read_workers(shop, self._records(tables.WORKERS))
        self._read_work(OrderReader(shop, orders), work)
        report_idle_groups(shop)
        operations = shop.operations([*links, *(roles for roles in orders if roles.all("after", "before"))])
        shop.tables.closed += self._spans(tables.CLOSED, ClosedRow)
        shop.tables.overtime += self._spans(tables.OVERTIME, OvertimeRow)
        for record in self._records(tables.MAINTENANCE):
            add_maintenance(shop, record)
        jobs = NameMatcher(shop.jobs) if (records := self._records(tables.PROGRESS)) else NameMatcher()
        for record in records:
            machine = shop.machine_names.match(record.text("machine"), record) if record.has("machine") else None
            shop.tables.progress.append(
                progress_row(shop.fields, record, jobs.match(record.required("job"), record), machine)
            )
        shop.tables.change_cost = (
            settings.value("change cost", lambda text: to_time(text, None if "," in text else ".")) or 0
        )
        shop.tables.setups += read_setups(shop, found.all("setups"), operations)
        shop.tables.objective = settings.value("objective", lambda text: Objective.parse(text, MEASURES)) or MAKESPAN
        shop.roles.problem = shop.roles.problem or settings.value("problem", one_of("problem", ("jobshop", "tasks")))
        self._leave_out_tables()
        shop.source = self.source
        return shop.build(operations, settings.value("name", str))

    def _shop(self, work: list[Roles], resources: dict[str, int]) -> ShopReader:
        for roles in work:
            choose_unit(roles, self.settings.unit or work[0].table.unit)
        shop = ShopReader(work[0], self.faults)
        shop.fields.resources, shop.tables.unit = resources, self.settings.unit
        shop.tables.start = self.settings.start(shop.table)
        return shop

    def _read_work(self, orders: OrderReader, work: dict[str, Roles]) -> None:
        shop, found = self.shop, self.found
        if "operations" in work:
            add_rows(shop)
        if "routings" in work:
            names, routings = read_routings(shop, work["routings"]), found.all("routings")[0]
        for table in found.all("products"):
            if "routings" in work and (
                join := key_join(table, routings, found.owners[routings].column, "product", "thing")
            ):
                read_products(shop.tables, names, join, self.families)
                found.joins.append(join)
            else:
                table.role = "" if table.grid.rows[1:] else "empty"
        orders.give_routings(names if "routings" in work else NameMatcher())
        orders.require_operations()

    def _order_roles(self) -> list[Roles]:
        """The list of orders, and then the tables that give those a field which they lack."""
        found, every = self.found, list[Roles]()
        for table in found.all("orders"):
            joins = [join for join in found.owners.values() if join.other is table]
            if not joins and (join := self._join_of(table)):
                joins = [join]
            with held_notices() as notices:
                roles = order_roles(table, joins, found.is_plant, self.families)
            adds = _fields_of(roles).difference(*map(_fields_of, every))
            is_alike = bool(every) and has_other_orders(roles, every[0])
            is_named = table.evidence == BY_FLAG or means(table.title, "orders_sheet")
            is_needed = bool(joins and (adds or not every)) or (is_named and (found.is_plant or not every))
            is_needed = is_needed or (is_alike and table.evidence == BY_FLAG)
            if is_needed and not roles.all("job", "product"):
                roles.guess_first("job", roles.columns, f"no heading of {table} says which column names the orders")
            if is_needed:
                every.append(roles)
                found.joins += [join for join in joins if join not in found.joins]
                for message in notices:
                    notice(message)
            else:
                table.role = ""
                if is_alike or (not joins and (table.source.was_named or "due" in adds)):
                    found.doubts.append((table, "orders"))
                    found.require_settled()
        return every

    def _join_of(self, table: NamedTable) -> Join | None:
        """Of a further table of orders: with the first, or else with the operations."""
        first, work = self.found.all("orders")[0], self.found.all(*WORK)[0]
        key = order_key(first) if first is not table else None
        return key_join(table, first, key, "job", "task") if key else owner_join(work, table)

    def _machine_roles(self, work: list[Roles]) -> list[Roles]:
        every = []
        rules = self.found.all("setups", "closed", "overtime", "maintenance")
        named = {key for table in rules for column in table.with_meaning("machine") for key in keys_of(column)}
        for table in self.found.all("machines"):
            if roles := machine_roles(table, work, named):
                every.append(roles)
                keys = (each for each in roles.all("machine", "group") if each.values)
                own = [
                    (named, c)
                    for named, each in zip(self.found.all(*WORK), work, strict=True)
                    for c in each.all("machine")
                ]
                self.found.joins += [Join(named, c, table, key) for key in keys for named, c in own if shared(c, key)]
            else:
                table.role = ""
        return every

    def _roles(self, spec: TableSpec) -> list[Roles]:
        """Reads the headers of such tables. Outside the plant workbook, one counts only if it has such fields."""
        every = []
        if not self.found.all("workers"):  # a column 'worker' is then a remark
            spec = spec._replace(fields=tuple(field for field in spec.fields if field.kind is not Kind.WORKER))
        for table in self.found.all(spec.title.lower()):
            if (
                self.found.is_plant
                or table.evidence == BY_FLAG
                or table.source.was_named
                or header_of(table, spec) is not None
            ):
                with self.faults.gathering():
                    every.append(roles := roles_of(table, spec))
                    roles.table.faults = self.faults
                    mention_extras(roles)
            else:
                table.role = ""
        return every

    def _records(self, spec: TableSpec) -> list[TableRecord]:
        """Returns a table's rows from all its sheets, such as Holidays and Downtime."""
        return [record for roles in self.lists[spec.title] for record in roles.records]

    def _resources(self) -> dict[str, int]:
        resources = {}
        for record in self._records(tables.RESOURCES):
            if (name := record.required("resource")) in resources:
                record.report("resource", f"'{name}' has two rows; remove one")
            resources[name] = record.count("capacity")
        return resources

    def _log(self) -> None:
        log, shown = self.source.log, [table for table in self.found.tables if table.title != layout.GUIDE_TITLE]
        log.tables = [
            TableRole(table.title, table.role, len(table.grid.rows) - table.header - 1, table.evidence)
            for table in shown
            if table.role not in ("", "empty", "ignore")
        ]
        log.joins = list(dict.fromkeys(map(str, self.found.joins)))
        parts = (
            each.name if each.name.casefold() == each.role else f"{each.role} = {each.name}" for each in log.tables
        )
        log.summary = "a plant workbook" if self.found.is_plant else "; ".join(parts)

    def _leave_out_tables(self) -> None:
        self._log()
        source, every = self.source, self.found.tables
        used = [table for table in every if table.role not in ("", "ignore")]
        for file in source.files or [source]:
            sheets = [table.grid.sheet for table in used if table.grid.sheet and table.source.path == file.path]
            if sheets:
                flagged = [table.grid.sheet for table in every if table.role == "ignore"]
                silent = [
                    each
                    for each in file.workbook.sheets
                    if each.name == layout.GUIDE_TITLE or not each.rows or each in flagged
                ]
                leave_out_sheets(file, *filter(None, sheets), silent=silent)
            elif not any(table.role and table.source.path == file.path for table in every):
                source.leave_out(f"{file.path.name}, which adds nothing that gsched can plan by")

    def _spans(self, spec: TableSpec, row: type[ClosedRow]) -> Iterator[ClosedRow]:
        shop, is_over = self.shop, "it opens again" if row is ClosedRow else "it ends"
        for record in self._records(spec):
            workers = record.parsed("worker", shop.fields.skills.find_all, ()) if record.has("worker") else ()
            machines = () if (machine := shop.machine_or_any(record)) is None else (machine,)
            begin = shop.fields.moment(record, "from", signed=True)
            end: Any = shop.fields.moment(record, "to", signed=True) if record.has("to") else None
            is_a_day = isinstance(begin, date) and not isinstance(begin, datetime) and end in (None, begin)
            if end is None and not is_a_day:
                record.report("to", f"say when {is_over}; only a date with no time of day stands for a whole day")
            elif not is_a_day and is_before(end, begin):
                record.report("to", "this is before 'from'; correct one of them")
            yield row(machines=machines, workers=workers, begin=begin, end=None if is_a_day else end, where=record)
