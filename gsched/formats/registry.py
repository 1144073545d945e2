"""Every format of instance. `--format`, its help and detection follow from this table; a reader loads when used."""

from importlib import import_module
from typing import Any, NamedTuple


class Format(NamedTuple):
    name: str
    meaning: str
    module: str
    reader: str = "read"

    def read(self, *content: Any) -> Any:
        return self._call(self.reader, *content)

    def recognises(self, content: Any) -> bool:
        return bool(self._call(self.reader.replace("read", "recognises"), content))

    def _call(self, function: str, *content: Any) -> Any:
        return getattr(import_module(f"gsched.formats.{self.module}"), function)(*content)


# `recognises(source)` and `read(source)`. The first that recognises a file reads it.
FILES = (
    Format("heft", "a task graph in three tables", "tables.heft"),
    Format("workbook", "the plant workbook, or any set of tables", "workbook.reading"),
    Format("two-sheets", "a sheet of times and a sheet of machines", "tables.two_sheets"),
    Format("dax", "a Pegasus DAX workflow", "documents.dax"),
    Format("graphviz", "a task graph in DOT", "documents.graphviz"),
    Format("minizinc", "MiniZinc data", "benchmarks.minizinc"),
    Format("tsplib", "TSPLIB", "benchmarks.tsplib"),
    Format("psplib", "a PSPLIB project", "benchmarks.projects", "read_psplib"),
    Format("parallel-setups", "parallel machines with set-ups", "benchmarks.setups", "read_parallel"),
    Format("single-tardiness", "one machine with set-ups and due dates", "benchmarks.setups", "read_single"),
)
# YAML or JSON: `recognises(value)` and `read(source, document)`.
DOCUMENTS = (
    Format("wfformat", "a WfFormat workflow", "documents.collections", "read_workflow"),
    Format("saga", "SAGA's task graph and network", "documents.saga"),
    Format("jobshoplib", "JobShopLib's JSON", "documents.job_shop_lib"),
    Format("scheduleopt", "ScheduleOpt's JSON", "documents.collections", "read_flat"),
    Format("job-list", "a plain list of jobs and their operations", "tables.job_list"),
    Format("schedulinglab", "SchedulingLab's JSON", "documents.collections", "read_nested"),
    Format("json-matrix", "a flow shop or travel times as a bare list of rows", "native.flowshop", "read_matrix"),
    Format("native", "gsched's own YAML or JSON", "native.reading"),
)
# Cells under a header: `read(roles)`, once `tables.roles` has given each column its role.
TABLES = (
    Format("planner", "a row for each operation and machine", "tables.shop_layouts"),
    Format("places", "places with coordinates", "tables.routing", "read_places"),
    Format("distances", "travel times between places", "tables.routing", "read_distances"),
    Format("wide", "a column for each machine", "tables.shop_layouts"),
)
# Lines of numbers: `read(cursor)`. All are tried; where two fail equally late, the earlier one words the message.
LAYOUTS = (
    Format("tasks", "a task graph", "benchmarks.task_graphs", "read_tasks"),
    Format("taillard", "Taillard's flow shop", "benchmarks.flowshop", "read_taillard"),
    Format("job-rows", "a flow shop with a row per job", "benchmarks.flowshop", "read_matrix"),
    Format("machine-rows", "a flow shop with a row per machine", "benchmarks.flowshop", "read_machine_rows"),
    Format("flow-setups", "a flow shop with set-ups", "benchmarks.flowshop", "read_setups"),
    Format("flow-due-dates", "a flow shop with due dates", "benchmarks.flowshop", "read_due_dates"),
    Format("orlib", "pairs of machine and time", "benchmarks.jobshop", "read_pairs"),
    Format("fjs", "a flexible job shop", "benchmarks.jobshop", "read_fjs"),
    Format("fjs-workers", "a flexible job shop with workers", "benchmarks.jobshop", "read_fjs_with_workers"),
    Format("operation-rows", "a job shop with a row per operation", "benchmarks.jobshop", "read_operation_rows"),
    Format("taillard-jobshop", "Taillard's job shop", "benchmarks.jobshop", "read_taillard_jobshop"),
    Format("nfa-matrix", "a job shop with maintenance", "benchmarks.jobshop", "read_maintenance_matrix"),
    Format("arc-list", "a task graph with a list of arcs", "benchmarks.task_graphs", "read_arc_list"),
    Format("stg", "a standard task graph", "benchmarks.task_graphs", "read_stg"),
    Format("patterson", "a project in Patterson's layout", "benchmarks.projects", "read_patterson"),
)
FORMATS = {format.name: format for format in (*FILES, *DOCUMENTS, *TABLES, *LAYOUTS)}
