"""Random factories, and the tables in which an office might keep one. Nothing here is shared with the readers."""

import csv
import io
from fractions import Fraction
from typing import NamedTuple

from tests.formats.files import workbook

KINDS = ["Saw", "Mill", "Lathe", "Paint", "WC-40", "Kuka", "Line A"]
PRODUCTS = ["Hinge", "Bracket", "Shaft", "Flange", "X-220", "Cover plate"]
# For each role: usual headings, longer ones, and last one that no list holds.
HEADINGS = {
    "job": ["Order", "Work order", "job_id", "Order No.", "Auftrag", "production_order_ref", "Ticket"],
    "product": ["Product", "Item", "part_number", "Artikel", "SKU", "finished_item_code", "What"],
    "quantity": ["Quantity", "Qty", "Menge", "order_qty", "Planned quantity", "pieces_ordered", "Volume"],
    "due": ["Due", "Due date", "Liefertermin", "customer_due_date", "Deadline", "Promised"],
    "operation": ["Step", "Operation", "op_seq", "Seq", "Vorgang", "Operation no"],
    "machine": ["Machine", "Work centre", "workcenter_id", "Arbeitsplatz", "required_machine_type", "Resource"],
    "duration": ["Duration", "Time", "Processing time", "Dauer", "planned_run_time"],
    "per_piece": ["Time per piece", "Cycle time", "Stückzeit", "run_time_per_unit", "Unit time", "Run time", "Time"],
    "rate": ["Pieces per hour", "Rate (pcs/h)", "units_per_hour", "Output per hour"],
    "setup": ["Setup", "Setup time", "Rüstzeit", "setup_time_per_lot", "Changeover", "Tool setup time"],
    "name": ["Machine", "Name", "Machine ID", "Maschine", "Asset"],
    "group": ["Group", "Work centre", "Machine type", "Department", "Pool"],
    "count": ["Count", "Number of machines", "Anzahl", "Qty", "Capacity", "parallel_machines", "Spindles"],
    "efficiency": ["Efficiency", "time_efficiency", "Leistungsgrad"],
    "after": ["Predecessor", "Depends on", "After", "Vorgänger", "predecessor_job"],
    "from": ["From", "from_product", "Von"],
    "to": ["To", "to_product", "Nach"],
}
TITLES = {
    "orders": ["Orders", "work_orders", "Aufträge", "Backlog", "Tabelle1"],
    "work": ["Operations", "Routings", "routing_steps", "Arbeitsplan", "Data", "Tabelle2"],
    "machines": ["Machines", "work_centers", "Resources", "Assets", "Tabelle3"],
    "links": ["Links", "dependencies", "BOM order", "Tabelle4"],
    "setups": ["Setups", "changeover_times", "Tabelle5"],
}
STRAYS = {
    "Customer": lambda rng: rng.choice(["Acme", "Borg", "Cole & Sons"]),
    "Remark": lambda rng: rng.choice(["", "", "check drawing", "rush?"]),
    "Cost per hour": lambda rng: rng.choice([45, 60, 72.5]),
    "Setup cost": lambda rng: rng.randint(10, 90),
    "Scrap qty": lambda rng: rng.randint(0, 3),
    "Created on": lambda rng: f"2026-02-{rng.randint(10, 28)}",
    "Plant": lambda rng: 1000,
    "Status": lambda rng: rng.choice(["released", "planned"]),
}


class Table(NamedTuple):
    title: str
    role: str
    roles: list  # by column; None for a stray one
    headings: list
    rows: list


class Factory:
    """`meaning` has each order's due date, predecessors and steps: their set-up, and their time on each machine."""

    def __init__(self, rng):
        self.rng, kinds = rng, rng.sample(KINDS, rng.randint(2, 4))
        self.by_product, self.has_setup = rng.random() < 0.6, rng.random() < 0.4
        self.timing = rng.choice(["duration", "per_piece", "per_piece", "rate"])
        self.has_orders = self.by_product or rng.random() < 0.7
        self.pooling = rng.choice([None, "count", "group"])
        sizes = {kind: rng.choice([1, 2, 3]) if self.pooling else 1 for kind in kinds}
        sizes[kinds[0]] = 2 if self.pooling else 1
        self.members = {kind: self._members(kind, size) for kind, size in sizes.items()}
        slowed = self.pooling == "group" and rng.random() < 0.5
        self.efficiency = (
            {name: rng.choice([1, 0.5, 2]) for own in self.members.values() for name in own} if slowed else {}
        )
        products, first = rng.sample(PRODUCTS, rng.randint(2, 4)), rng.choice([1, 7, 4101])
        names = [rng.choice(["{}", "WO-{}"])] * rng.randint(4, 7)
        self.orders = {
            name.format(first + index): (rng.choice(products), rng.choice([5, 12, 40, 60, 200]), rng.randint(100, 900))
            for index, name in enumerate(names)
        }
        self.routes = {owner: self._route(kinds) for owner in (products if self.by_product else self.orders)}
        pairs = [(a, b) for at, a in enumerate(self.orders) for b in list(self.orders)[at + 1 :]]
        self.links = rng.sample(pairs, 3) if rng.random() < 0.3 else []
        changes = [(a, b) for a in products for b in products if a != b]
        self.changes = {pair: rng.randint(1, 30) for pair in changes} if self.by_product and rng.random() < 0.3 else {}

    def _members(self, kind, size):
        if self.pooling == "group":
            return [f"{kind[:3].upper()}{number:02}" for number in range(1, size + 1)]
        return [f"{kind} {number}" for number in range(1, size + 1)] if size > 1 else [kind]

    def _route(self, kinds):
        times = [10, 20, 30, 60, 120] if self.timing == "rate" else [1.5, 2, 3, 7, 11, 16]
        visited = [kinds[0], *self.rng.sample(kinds[1:], self.rng.randint(1, len(kinds) - 1))]
        self.rng.shuffle(visited)
        return [(kind, self.rng.choice(times), self.rng.choice([5, 15, 25]) * self.has_setup) for kind in visited]

    @property
    def meaning(self):
        def work(time, quantity):
            return {
                "duration": Fraction(time),
                "per_piece": Fraction(time) * quantity,
                "rate": 60 * quantity / Fraction(time),
            }

        def step(kind, time, setup, quantity):
            total = work(time, quantity)[self.timing]
            return setup, {name: float(total / Fraction(self.efficiency.get(name, 1))) for name in self.members[kind]}

        return {
            name: (
                due,
                {before for before, after in self.links if after == name},
                [step(*each, quantity) for each in self.routes[product if self.by_product else name]],
            )
            for name, (product, quantity, due) in self.orders.items()
        }

    def tables(self):
        rng, every, is_scaled = self.rng, [], self.timing != "duration"
        owner, size = "product" if self.by_product else "job", rng.choice([1, 10])
        orders = {name: {"job": name, "product": p, "quantity": q, "due": d} for name, (p, q, d) in self.orders.items()}
        of_orders = ["job", "due", *["product"] * self.by_product, *["quantity"] * is_scaled]
        steps = [
            orders.get(name, {})
            | {owner: name, "operation": size * n, "machine": kind, self.timing: time, "setup": setup}
            for name, route in self.routes.items()
            for n, (kind, time, setup) in enumerate(route, 1)
        ]
        of_steps = [owner, "operation", "machine", self.timing, *["setup"] * self.has_setup]
        every.append(self._table("work", of_steps + of_orders[1:] * (not self.has_orders), steps))
        if self.has_orders:
            every.append(self._table("orders", of_orders, orders.values()))
        if self.pooling == "count":
            rows = [{"name": kind, "count": len(own)} for kind, own in self.members.items()]
            every.append(self._table("machines", ["name", "count"], rows))
        elif self.pooling:
            rows = [
                {"name": n, "group": k, "efficiency": self.efficiency.get(n)}
                for k, own in self.members.items()
                for n in own
            ]
            every.append(self._table("machines", ["name", "group", *["efficiency"] * bool(self.efficiency)], rows))
        if self.links:
            every.append(self._table("links", ["job", "after"], [{"job": b, "after": a} for a, b in self.links]))
        if self.changes:
            rows = [{"from": a, "to": b, "setup": time} for (a, b), time in self.changes.items()]
            every.append(self._table("setups", ["from", "to", "setup"], rows))
        rng.shuffle(every)
        return every

    def _table(self, role, roles, records):
        rng, records, columns = self.rng, list(records), {}
        for own in roles:
            columns[rng.choice([heading for heading in HEADINGS[own] if heading not in columns])] = own
        columns |= dict.fromkeys(rng.sample(sorted(STRAYS), rng.choice([0, 0, 1, 2, 3])))
        headings = list(columns)
        for items in (headings, records):
            if rng.random() < 0.5:
                rng.shuffle(items)
        rows = [
            [record[columns[each]] if columns[each] else STRAYS[each](rng) for each in headings] for record in records
        ]
        true_role = role if role != "work" else "routings" if self.by_product else "operations"
        return Table(rng.choice(TITLES[role]), true_role, [columns[each] for each in headings], headings, rows)


def saved(tables, folder, rng):
    """What to give `read`: a workbook, the folder, or a list of files."""
    folder.mkdir()
    if rng.random() < 0.3:
        (path := folder / "plant.xlsx").write_bytes(workbook(**{t.title: [t.headings, *t.rows] for t in tables}))
        return path
    for table in tables:
        text = io.StringIO()
        csv.writer(text, delimiter=rng.choice(",;\t")).writerows([table.headings, *table.rows])
        (folder / f"{table.title}.csv").write_text(text.getvalue(), encoding="utf-8")
    return folder if rng.random() < 0.5 else [folder / f"{table.title}.csv" for table in tables]
