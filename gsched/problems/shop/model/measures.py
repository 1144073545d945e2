"""What a shop's objective can be made of."""

from typing import NamedTuple

from gsched.core.objective import Measure

MEASURES = {
    "total_workload": Measure("the sum of the machines' work and maintenance", bounds=("load",)),
    "max_workload": Measure("the most work and maintenance on one machine", bounds=("load",)),
    "makespan": Measure("when the last operation ends", bounds=("critical_path", "load", "assignment")),
}


class Weights(NamedTuple):
    """The objective as the kernels take it: a whole number for each measure."""

    total_workload: int = 0
    max_workload: int = 0
    makespan: int = 1
