"""The tables of orders and of products, and how each order finds its steps."""

import shlex
from collections import Counter
from functools import partial

from gsched.core.errors import InputError, abridged, counted, suggestion
from gsched.core.system.notices import notice
from gsched.formats.decoding.dates import looks_like_date
from gsched.formats.decoding.vocabulary import means, mentions
from gsched.formats.tables.fields import NOTE, details_of
from gsched.formats.tables.headed_table import TableRecord
from gsched.formats.tables.named_tables import NamedTable, keys_of
from gsched.formats.tables.names import NameMatcher
from gsched.formats.tables.roles.columns import BY_HEADING, EXTRA, Roles, TableColumn
from gsched.formats.tables.roles.headings import ask_about_longer_headings, can_hold
from gsched.formats.tables.roles.progress import OF_PROGRESS, find_progress
from gsched.formats.tables.shop_reader import ShopReader
from gsched.formats.workbook import layout
from gsched.formats.workbook.finding import open_roles
from gsched.formats.workbook.joins import Join, order_key
from gsched.problems.shop.model.fields import Kind
from gsched.problems.shop.model.tables import ORDERS, JobRow, OperationRow

MOST_GUESSED = 100  # orders without steps for which a near name is looked for
ROLES = (*(field.role for field in layout.ORDERS.fields), "before", "lag", "status", "made")


def order_roles(table: NamedTable, joins: list[Join], is_plant: bool, families: set[str]) -> Roles:
    """All but the quantity, which depends on the times. `joins` lead to this table, and `families` have set-ups."""
    roles, key = open_roles(table, table.header, ROLES), order_key(table)
    found = {"product" if join.table.role == "routings" else "job": join.other_column for join in joins}
    for role, column in ({"job": key} | found).items():
        for own in (own for own in roles.unassigned if column and own.index == column.index and not roles.one(role)):
            roles.assign(own, role, BY_HEADING if role not in found else "the operations name its values")
    if not roles.one("product"):
        roles.assign_by_heading("job", "job", "task", "thing")
    for column in (column for column in roles.unassigned if column.heading.startswith(NOTE)):
        roles.assign(column, EXTRA, "it is carried to the plan")
    for field in (*ORDERS.plain, *layout.ORDERS.of_kind(Kind.PREDECESSORS)):
        roles.assign_by_heading(field.role, fits=bool if is_plant else partial(can_hold, field.kind))
        if not is_plant and field.kind in (Kind.MOMENT, Kind.DEADLINE):
            roles.assign_by_words(field.role, fits=lambda column: column.values)
    if not is_plant:
        find_family(roles, families)
        ask_about_longer_headings(roles, ("due", "release"))
    return roles


def has_other_orders(roles: Roles, first: Roles) -> bool:
    """Whether a table goes on with the first list of orders, as next month's does."""
    key = first.one("job") or first.one("product")
    own = [column for column in roles.columns if key and column.index == key.index]
    return roles.table.headings == first.table.headings and bool(key and own and keys_of(own[0]) - keys_of(key))


def find_family(roles: Roles, families: set[str]) -> None:
    """A column whose values are those that the set-ups lead from and to."""
    named = [column for column in roles.unassigned if column.is_text and keys_of(column) <= families]
    named = [column for column in named if not means(column.heading, "job", "task", "machine", "station", "operation")]
    if named and not roles.one("family") and not roles.headed("family"):
        roles.assign(named[0], "family", "the set-ups name its values")


def finish_orders(roles: Roles, first: Roles) -> None:
    if roles is not first and has_other_orders(roles, first):
        for column, model in zip(roles.columns, first.columns, strict=False):
            roles.assign(column, model.role or EXTRA, model.evidence)
    find_progress(roles)
    roles.finish()
    others = [column for column in roles.all(EXTRA) if column.values and not mentions(column.heading, "remark")]
    roles.table.ignore([column.index for column in others if _might_be_a_field(column)], carried=True)


def _might_be_a_field(column: TableColumn) -> bool:
    """Whether an extra column of the orders looks like a misspelt or misplaced field, and so deserves a notice."""
    is_near = suggestion(column.heading, [field.heading for field in ORDERS.plain]).endswith("?")
    is_misplaced = layout.has_role_in_operations(column.heading) or mentions(column.heading, "priority", "state")
    is_label = column.heading.startswith(NOTE) or means(column.heading, "product", "quantity")
    return not is_label and (is_near or is_misplaced or all(map(looks_like_date, column.values)))


class OrderReader:
    def __init__(self, shop: ShopReader, tables: list[Roles]) -> None:
        """The first of the tables lists the orders, and so does any other with the same roles. The rest add fields."""
        self.shop, self.plant, self.records = shop, shop.tables, dict[str, TableRecord]()
        for roles in tables:
            self._leave_out_dates(roles)
            self.filled: list[tuple[str, TableRecord]] = []
            shop.order_rows += [(roles, self.filled)] if roles.all(*OF_PROGRESS) else []
            is_alike = shop.roles.is_plant_sheet and _role_names(roles) == _role_names(tables[0])
            if is_list := roles is tables[0] or is_alike or has_other_orders(roles, tables[0]):
                self._list(roles)
            else:
                for record in roles.records:
                    self._fill(self.plant.job(shop.job_names.match(record.required("job"), record)), roles, record)
            shop.job_names = NameMatcher(self.records) if is_list else shop.job_names

    def _leave_out_dates(self, roles: Roles) -> None:
        needs_dates = self.plant.start or self.shop.roles.is_plant_sheet or self.shop.source.hints.objective
        if (due := roles.one("due")) and not needs_dates and any(map(looks_like_date, due.values)):
            roles.source.leave_out(f"{due}, whose dates need --begin DATE and --unit")
            del roles.table.columns["due"]

    def _list(self, roles: Roles) -> None:
        for name, record in zip(self._names(roles), roles.records, strict=True):
            if name and self.records.setdefault(name, record) is not record:
                record.report("job", f"{name} is already in row {self.records[name].row.line}; remove one")
            self.plant.jobs[name] = JobRow(name, where=record)
            self._fill(self.plant.jobs[name], roles, record)

    def _names(self, roles: Roles) -> list[str]:
        """An export may have several lines for an order, or no names at all. Each line is then a job of its own."""
        names = [record.required("job" if roles.one("job") else "product") for record in roles.records]
        if self.shop.roles.is_plant_sheet or not roles.one("product"):
            return names
        if roles.one("job"):
            counts, products = Counter(names), (record.text("product") for record in roles.records)
            names = [
                f"{name} / {product}" if counts[name] > 1 else name
                for name, product in zip(names, products, strict=True)
            ]
        counts, seen = Counter(names), Counter[str]()
        return [f"{name} #{seen.update([name]) or seen[name]}" if counts[name] > 1 else name for name in names]

    def _fill(self, job: JobRow, roles: Roles, record: TableRecord) -> None:
        """A family may be any word, and a moment lie before the start."""
        self.filled.append((job.name, record))
        job.details = {**(job.details or {}), **details_of(record, roles.all(EXTRA, *OF_PROGRESS))}
        for field in ORDERS.plain:
            if field.kind is Kind.FAMILY and (text := record.text(field.role)):
                job.family = text
            elif record.has(field.role):
                setattr(job, field.name, self.shop.fields.value(record, field._replace(signed=True)))
        if record.has("quantity") or (roles.one("quantity") and not self.shop.roles.is_plant_sheet):
            job.quantity = self.shop.quantity(record)

    def give_routings(self, products: NameMatcher) -> None:
        """Each order with no steps of its own takes those of its product. The jobs then follow the list of orders."""
        shop, own = self.shop, dict(self.shop.jobs)
        for name, record in self.records.items():
            job, product = self.plant.jobs[name], record.text("product")
            if product and (product := products.match(product, record)) in products.listed:
                if name not in own:
                    job.product, shop.jobs[name] = product, {}
                elif shop.roles.is_plant_sheet:
                    record.report("product", f"{name} has operations of its own; remove them, or the product")
            if product and not job.product:
                job.details = {record.table.headings[record.table.columns["product"]]: product, **(job.details or {})}
        if shop.roles.is_plant_sheet:
            self._report_slips()
        if len(shop.jobs) > len(own):
            shop.jobs = {name: shop.jobs[name] for name in self.records if name in shop.jobs} | own

    def _report_slips(self) -> None:
        """A product misspelt on one row of its routing would lose that step, and a blank quantity counts as 1."""
        products, jobs = self.plant.products, self.plant.jobs
        ordered = dict.fromkeys(job.product for job in jobs.values() if job.product)
        for name, product in products.items():
            if (
                name not in ordered
                and len(product.operations) == 1
                and (near := suggestion(name, ordered)).endswith("?")
            ):
                notice(f"{product.operations[0].where}: no order is for '{name}'; {near}")
        blank = [job for job in jobs.values() if job.product and job.quantity is None]
        if blank := [job for job in blank if any(step.per_piece for step in products[job.product or ""].operations)]:
            notice(f"{blank[0].where}: planned one piece for {abridged(job.name for job in blank)}, with no quantity")

    def require_operations(self) -> None:
        shop, unlisted = self.shop, [job for job in self.shop.jobs if job not in self.records]
        bare = [(name, record) for name, record in self.records.items() if name not in shop.jobs]
        if not shop.roles.is_plant_sheet and bare and len(bare) == len(self.records):
            remedy = "name the columns that join them with --column job=TABLE.HEADING, or product=TABLE.HEADING"
            drop = shlex.quote(f"ignore={bare[0][1].table.source.title}")
            raise InputError(f"no order has any operations; {remedy}, or add --table {drop}", str(bare[0][1]))
        left_out = []
        for name, record in bare:
            column, wanted, known = (
                ("product", record.text("product"), self.plant.products)
                if record.text("product")
                else ("job", name, unlisted)
            )
            guess = suggestion(wanted, known) if len(bare) <= MOST_GUESSED else ""
            cause = f"the product '{wanted}' has no routing" if column == "product" else f"{name} has no operations"
            if shop.roles.is_plant_sheet:
                near = guess if column == "product" else f"in the operations, {guess}"
                record.report(
                    column, f"{cause}; {near if guess.endswith('?') else 'add its steps, or delete this row'}"
                )
            else:
                left_out.append((name, f"{record}: {cause}"))
                del self.plant.jobs[name]
        if left_out:
            shop.source.log.left_out.append(f"{counted(len(left_out), 'order')} with no operations")
            notice(f"{left_out[0][1]}; left out {abridged(name for name, _ in left_out)}")
        if self.records and unlisted:
            self._require_quantities(unlisted)
            notice(f"{shop.source.where}: the orders have no row, and so no due date, for {abridged(unlisted)}")

    def _require_quantities(self, unlisted: list[str]) -> None:
        if next(iter(self.records.values())).table.index("quantity") is not None and not self.shop.roles.one(
            "quantity"
        ):
            steps: list[OperationRow] = [
                step for job in unlisted for step in self.shop.jobs[job].values() if step.per_piece
            ]
            for step in steps[:1]:
                cause = f"{step.job} has times per piece, but no quantity; give it a row among the orders"
                self.shop.faults.add(InputError(cause, str(step.where)))


def _role_names(roles: Roles) -> set[str | None]:
    return {column.role for column in roles.columns} - {EXTRA}
