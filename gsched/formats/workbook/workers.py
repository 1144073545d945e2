"""Reads the table of workers."""

from gsched.formats.tables.headed_table import TableRecord
from gsched.formats.tables.machine_rows import listed_in
from gsched.formats.tables.shop_reader import ShopReader
from gsched.formats.workbook.machines import add_shifts
from gsched.problems.shop.model.tables import WorkerRow


def read_workers(shop: ShopReader, records: list[TableRecord]) -> None:
    known = shop.fields.skills
    for record in records:  # names come first, so that their spelling holds
        known.add(record.text("worker"))
    for record in records:
        count = record.count("count") if record.has("count") else None
        worker = WorkerRow(known.add(record.required("worker")), count=count, where=record)
        worker.skills = list(map(known.add, listed_in(record, "skills")))
        for name in worker.made_workers:
            known.add(name)
        add_shifts(shop, worker, record, "shifts")
        shop.tables.workers.append(worker)
