"""Routings by product, and the table of products with their families and labels."""

from dataclasses import replace

from gsched.core.errors import InputError
from gsched.formats.tables.fields import details_of
from gsched.formats.tables.named_tables import NamedTable
from gsched.formats.tables.names import NameMatcher
from gsched.formats.tables.roles.columns import BY_HEADING, EXTRA, Roles
from gsched.formats.tables.shop_layouts import add_rows
from gsched.formats.tables.shop_reader import ShopReader
from gsched.formats.workbook.finding import open_roles
from gsched.formats.workbook.joins import Join
from gsched.formats.workbook.orders import find_family
from gsched.problems.shop.model.tables import PlantTables


def read_routings(shop: ShopReader, roles: Roles) -> NameMatcher:
    """Reads them as if each product were a job, and puts them into the shop's tables. Returns the products' names."""
    routings = shop.beside(roles)
    add_rows(routings)
    operations, firsts = routings.operations(), dict[str, int]()
    shop.tables.setups += routings.fields.setup_rules(operations)
    for index, step in enumerate(operations):
        first, own = firsts.setdefault(step.job, index), routings.tables.job(step.job)
        if any(operations[before].job != step.job for before in step.after):
            cause = f"a step of {step.job} follows another product, but which order of it? Link the orders instead"
            shop.faults.add(InputError(cause, str(step.where)))
        after, lag = (
            {before - first: time for before, time in links.items()} for links in (step.after, step.lag or {})
        )
        product = shop.tables.product(step.job)
        product.operations.append(replace(step, after=after, lag=lag or None))
        product.family, product.details = own.family, own.details
    return NameMatcher(firsts)


def read_products(plant: PlantTables, names: NameMatcher, join: Join, families: set[str]) -> Roles:
    """`join` leads from the routings to the table of products."""
    table: NamedTable = join.other
    roles = open_roles(table, table.header, ("product", "family"))
    for column in (column for column in roles.unassigned if column.index == join.other_column.index):
        roles.assign(column, "product", BY_HEADING)
    roles.assign_by_heading("family")
    find_family(roles, families)
    roles.finish()
    for record in roles.records:
        if (name := names.match(record.text("product"), record)) in plant.products:
            product = plant.products[name]
            product.family = record.text("family") or product.family
            product.details = {**(product.details or {}), **details_of(record, roles.all(EXTRA))}
    return roles
