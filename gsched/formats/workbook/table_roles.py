"""What each table of a set is: by a flag, its name, its columns or the keys that it shares; or else a question."""

import shlex

from gsched.core.errors import InputError, listed, suggestion
from gsched.formats.decoding.source import Source
from gsched.formats.decoding.vocabulary import means, mentions, says
from gsched.formats.tables import two_sheets
from gsched.formats.tables.named_tables import (
    NamedTable,
    hand_out_flags,
    keys_of,
    listed_keys_of,
    require_columns,
    tables_of,
)
from gsched.formats.tables.roles.columns import BY_FLAG, TableColumn
from gsched.formats.workbook import table_signs as signs
from gsched.formats.workbook.joins import (
    Join,
    assign_resources,
    detail_joins,
    is_key,
    key_join,
    look_up,
    order_key,
    owner_join,
)
from gsched.formats.workbook.table_signs import RULES, WORK, WORK_TIMES

BY_NAME, BY_COLUMNS, BY_KEYS = "its name", "its columns", "the keys that it shares"
TITLE_DECIDES = (*RULES, "links")  # whatever the columns suggest


class TableSet:
    """`is_plant` is for a workbook that was written for gsched. There, a sheet's exact name says all."""

    def __init__(self, source: Source) -> None:
        self.source, self.tables = source, tables_of(source)
        self.joins: list[Join] = []
        self.owners: dict[NamedTable, Join] = {}  # by table of operations: its join with the orders
        self.doubts: list[tuple[NamedTable, str]] = []  # tables that may bear on the plan, with their likeliest role
        self._rivals: list[NamedTable] = []  # for the role of the operations
        self.stray_flags = hand_out_flags(source, self.tables)
        for role, name in source.hint("table", ()):
            self._assign(self._called(name), role, BY_FLAG)
        for table in self.unassigned:
            if role := signs.exact_title(table):
                self._assign(table, role, BY_NAME)
        for table in self.unassigned if self.all("workers") else ():
            if means(table.title, "absences_sheet") and table.with_meaning("from", "start", "date"):
                self._assign(table, "closed", BY_NAME)
        self.is_plant = bool(self.all("settings")) or source.hints.format == "workbook"
        self._find_work()
        if self.all(*WORK):
            self.all(*WORK)[0].own_flags += [flag for flag in self.stray_flags if flag[1].isdigit()]
            self._find_others()

    @property
    def unassigned(self) -> list[NamedTable]:
        return [table for table in self.tables if not table.role]

    def all(self, *roles: str) -> list[NamedTable]:
        return [table for role in roles for table in self.tables if table.role == role]

    def require_settled(self) -> None:
        require_columns(self.source, self.tables, self.stray_flags)
        if not self.all(*WORK):
            names = [f"--table {shlex.quote(f'operations={table.title}')}" for table in self._rivals or self.tables]
            cause = "several tables hold" if self._rivals else "no table has a heading for"
            remedy = "put their rows into one, or choose with" if self._rivals else "add"
            raise InputError(f"{cause} the operations' times: {remedy} {listed(names[:5], 'or')}", self.source.where)
        orders, needs_orders = self.all("orders"), not any(work.with_meaning("job", "task") for work in self.all(*WORK))
        if orders and needs_orders and not any(table.grid.rows[table.header + 1 :] for table in orders):
            raise InputError("there are no orders under the header; add some", orders[0].where)
        for table, role in self.doubts:
            use, drop = (shlex.quote(f"{each}={table.title}") for each in (role, "ignore"))
            answers = f"--table {use} if it holds the {role}, or " if role else "--table ROLE=NAME for what it is, or "
            cause = f"cannot tell how {table} joins the others"
            raise InputError(f"{cause}: add {answers}--table {drop} if it does not bear on the plan", self.source.where)

    def _called(self, name: str) -> NamedTable:
        if found := next((table for table in self.tables if table.is_called(name)), None):
            return found
        raise InputError(
            f"no table '{name}'; {suggestion(name, [table.title for table in self.tables])}", self.source.where
        )

    def _assign(self, table: NamedTable, role: str, evidence: str) -> None:
        table.role, table.evidence = role, evidence

    def _open(self) -> list[NamedTable]:
        """The tables whose role is still to be found. A hidden sheet needs its name or a flag."""
        sheets = ((table, table.grid.sheet) for table in self.unassigned)
        shown = (table for table, sheet in sheets if not sheet or sheet.visible)
        return [table for table in shown if table.source.was_named or not signs.is_beside_the_point(table)]

    def _find_work(self) -> None:
        """Outside the plant workbook columns outrank names: a sheet Orders may well hold the operations."""
        if not self.is_plant and not any(table.evidence == BY_FLAG for table in self.all(*WORK)):
            if pair := two_sheets.as_one_table([table for table in self.tables if table.evidence != BY_FLAG]):
                self._assign(pair[0], "operations", f"its shape, which is that of {pair[1]}")
                self._assign(pair[1], "details", "it holds the machines of those steps")
                return
            self._choose_work()
        work = self.all(*WORK)
        filled = [table for table in work if table.grid.rows[table.header + 1 :]] or work[:1]
        for table in work:
            is_first = table in filled and table is next(each for each in filled if each.role == table.role)
            if not is_first and table.evidence == BY_FLAG:
                raise InputError(
                    f"two tables are given as the {table.role}; put their rows into one", self.source.where
                )
            table.role = table.role if is_first else "" if table in filled else "empty"

    def _choose_work(self) -> None:
        """Tables that rank alike are rivals, unless they are named as the operations and as the routings."""
        named = self.all(*WORK)
        others = [
            table for table in self.all("orders", "products", "machines", "resources") if table.evidence == BY_NAME
        ]
        ranks = {table: rank for table in (*named, *self._open(), *others) if (rank := signs.rank_as_work(table))}
        best = [table for table, rank in ranks.items() if rank == max(ranks.values())]
        best = [table for table in best if table in named] or best
        if best[1:] and len(best) > len({*map(signs.loose_title, best)} & {*WORK}):
            self._rivals = best
        elif best:
            for table in named:
                table.role = ""
            for table in best:
                role = signs.loose_title(table)
                self._assign(table, *((role, BY_NAME) if role in WORK else ("operations", BY_COLUMNS)))

    def _find_others(self) -> None:
        work = self.all(*WORK)[0]
        for table in [] if self.is_plant else self._open():
            if mentions(table.title, "assignments_sheet") and (joins := assign_resources(work, table)):
                self._assign(table, "details", BY_KEYS)
                self.joins += joins
            elif signs.loose_title(table) not in TITLE_DECIDES and (joins := detail_joins(work, table)):
                self._look_up(joins)
            elif signs.lists_machines_of(table, work) and (joins := detail_joins(table, work)):
                self._assign(table, work.role, BY_KEYS)
                self._look_up(joins)
                work = table
            elif (role := signs.by_columns(table)) and signs.loose_title(table) not in TITLE_DECIDES:
                self._assign(table, role, BY_COLUMNS)
            elif (role := signs.loose_title(table)) and role not in WORK:
                self._assign(table, role, BY_NAME)
        self._find_orders()
        for table in self._open():
            self._by_keys(table, work)
        for table in self.all("resources") if not self.is_plant else ():
            machines = work.with_meaning("machine", "station", "resource_names")[:1]
            listed = {key for each in machines for key in listed_keys_of(each)}
            is_named = any(column.is_text and keys_of(column) & listed for column in table.columns)
            is_named = is_named or any(key_join(table, work, each, "resource") for each in machines)
            if is_named and table.evidence != BY_FLAG:
                self._assign(table, "machines", BY_KEYS)

    def _look_up(self, joins: list[Join]) -> None:
        look_up(joins)
        self.joins += joins
        self._assign(joins[0].other, "details", BY_KEYS)

    def _find_orders(self) -> None:
        """The first table of orders that joins one of operations is the main one, and shows if that has routings."""
        tables = sorted(
            self.all("orders"), key=lambda table: (table.evidence != BY_FLAG, signs.exact_title(table) != "orders")
        )
        guesses = [] if self.is_plant or tables else self._open()
        guesses = [table for table in guesses if any(map(is_key, table.columns)) or signs.has_demand(table)]
        guesses = [table for table in guesses if not self._changes_between(table)]
        for orders in (*tables, *guesses):
            joins = {work: join for work in self.all(*WORK) if (join := self._owner_join(work, orders))}
            if joins and (
                orders.role
                or order_key(orders)
                or signs.has_demand(orders)
                or any(is_key(join.other_column) for join in joins.values())
            ):
                self._assign(orders, "orders", orders.evidence or BY_KEYS)
                self.tables.sort(key=lambda table: table.role == "orders" and table is not orders)
                self.owners, self.joins = joins, [*self.joins, *joins.values()]
                break
        for work in self.all(*WORK):
            is_routing = (join := self.owners.get(work)) and signs.is_by_product(join)
            if work.evidence != BY_FLAG or work.role == "routings" or (join and join.other_column.repeats):
                work.role = "routings" if is_routing else "operations"
        for unused in self.all("operations")[1:] + self.all("routings")[1:]:
            unused.role = ""

    def _owner_join(self, work: NamedTable, orders: NamedTable) -> Join | None:
        """Orders may reach their routings through a table of products, which says the routing of each."""
        if self.is_plant and work.role == "routings":
            pair = [table.with_meaning("product")[:1] for table in (work, orders)]
            if all(pair) and not work.with_meaning("job"):
                return Join(work, pair[0][0], orders, pair[1][0])
        if (join := owner_join(work, orders)) or self.is_plant:
            return join
        for products in self.all("products"):
            keys = (
                key_join(products, orders, column, "product", "identifier") for column in orders.with_meaning("product")
            )
            if (found := next(filter(None, keys), None)) and is_key(found.other_column) and owner_join(work, products):
                self._look_up([found])
                return owner_join(work, orders)
        return None

    def _by_keys(self, table: NamedTable, work: NamedTable) -> None:
        """A table with none of the usual names or headings, or one in the plant workbook that is the planner's own."""
        jobs = self._jobs_of(work)
        machines = [] if self.is_plant else work.with_meaning("machine", "station")[:1]
        if not machines and not self.is_plant:  # under a heading such as 'Department', which that table has too
            shared = (column for column in work.columns if column.is_text and table.has_heading(column.heading))
            has_counts = any(mentions(column.heading, "machines_sheet") for column in table.columns if column.is_whole)
            machines = [column for column in shared if has_counts and column not in jobs][:1]
        of_jobs = next(filter(None, (key_join(table, work, column, "job", "task") for column in jobs)), None)
        of_machines = next(filter(None, (key_join(table, work, column, "machine") for column in machines)), None)
        if not self.is_plant and (role := self._changes_between(table)):
            self.doubts.append((table, role))
        elif of_jobs and is_key(of_jobs.other_column) and (not self.is_plant or table.with_meaning("due", "after")):
            self._assign(table, "products" if work.role == "routings" and not self.is_plant else "orders", BY_KEYS)
        elif of_machines and not of_jobs and any(map(is_key, table.columns)) and signs.strength(table) < WORK_TIMES:
            self._assign(table, "machines", BY_KEYS)
        elif not self.is_plant and table.with_meaning("due", "after", "before") and (of_jobs or not self.owners):
            self.doubts.append((table, "orders" if table.with_meaning("due") else "links"))
        elif of_jobs and not self.owners and not self.is_plant and signs.lacks_quantities(work, table):
            self.doubts.append((table, "orders"))
        elif table.source.was_named:
            self.doubts.append((table, "orders" if of_jobs else ""))

    def _jobs_of(self, work: NamedTable) -> list[TableColumn]:
        """The column that says whose each operation is, if there is one."""
        return [self.owners[work].column] if work in self.owners else work.with_meaning("job", "task", "thing")[:1]

    def _changes_between(self, table: NamedTable) -> str:
        """'links' or 'setups' for a table that leads from one value of another table's column to another."""
        work = self.all(*WORK)[0]
        jobs = self._jobs_of(work)
        if jobs and signs.leads_between(table, jobs[0]):
            return "links"
        others = (column for each in self.all(*WORK, "orders", "products") for column in each.columns if column.is_text)
        families = (column for column in others if not says(column.heading, "machine", "station", "remark"))
        is_timed = any(column.is_numeric for column in table.columns)
        return "setups" if is_timed and any(signs.leads_between(table, column) for column in families) else ""
