import numpy as np
import pytest

import gsched
from gsched.formats.native.writing import native_text
from gsched.problems.shop.model.builder import build_shop
from gsched.problems.shop.model.tables import OperationRow, PlantTables, SetupMatrix

PARALLEL = "2 2 1\n2\n\t0 5 1 7\n\t0 3 1 4\nSSD\nM0\n0 10\n20 0\nM1\n0 30\n40 0\n"
SINGLE = """Problem Instance: 1
Problem Size: 2
Begin Problem Specification
Process Times:
5
3
Weights:
2
0
Duedates:
4
1
Setup Times:
-1 0 1
-1 1 2
0 1 10
1 0 20
End Problem Specification
"""


def rows(*spans):
    return [dict(zip(("job", "machine", "start", "end"), span, strict=True)) for span in spans]


def test_parallel_machines_have_no_set_up_before_their_first_job(write):
    verdict = gsched.check(write("a.txt", PARALLEL), rows(("J2", "M2", 0, 4), ("J1", "M2", 44, 51)))
    assert (verdict.violations, verdict.objective, verdict.metrics["setup_time"]) == ([], 51, 40)


def test_the_single_machine_has_one(write):
    verdict = gsched.check(write("a.instance", SINGLE), rows(("J2", "M1", 2, 5), ("J1", "M1", 25, 30)))
    assert (verdict.violations, verdict.objective, verdict.metrics["setup_time"]) == ([], 2 * 26, 22)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (PARALLEL.replace("20 0", "20"), "line 8: expected 2 whole numbers"),
        (PARALLEL.replace("1 7", "0 7"), "line 3: .*each machine"),
        (PARALLEL.replace("0 30", "0 -30"), "line 10: .*negative"),
        (PARALLEL[:-5], "may be cut short"),
        (PARALLEL + "1 2\n", "more rows"),
        (PARALLEL.replace("2 2 1", "99999 2"), "limit"),
        (SINGLE.replace("Size: 2", "Size: 1"), "line 6: expected 'Weights:'"),
        (SINGLE.replace("1 0 20", "0 1 20"), "line 17: .*once"),
    ],
)
def test_a_faulty_file_is_refused_at_its_line(write, text, words):
    with pytest.raises(gsched.InputError, match=words):
        gsched.read(write("a.txt", text))


def test_a_matrix_for_each_machine_survives_converting(write):
    times = np.random.default_rng(0).integers(1, 99, (3, 12, 12))
    times[2], names = times[0], [f"J{number}" for number in range(12)]
    plant = PlantTables(setups=[SetupMatrix(machine, names, names, times[machine]) for machine in range(3)])
    operations = [OperationRow(name, 1, {0: 1, 1: 1, 2: 1}, family=name) for name in names]
    shop = build_shop("a", "jobshop", ["M1", "M2", "M3"], operations, plant=plant)
    assert shop.setups.layers.tolist() == [1, 2, 1]
    assert native_text(shop).count("families") == 3
    assert gsched.read(write("a.yaml", native_text(shop))).fingerprint() == shop.fingerprint()


def test_due_dates_by_a_factor_are_rounded_down_and_the_first_jobs_weigh_most():
    jobs = [{"operations": [[time], [1]]} for time in (9, 10, 19, 29, 2)]
    shop = gsched.read({"machines": 1, "jobs": jobs}, due_factor=1.3)
    assert (shop.dues.tolist(), shop.job_weights.tolist()) == ([13, 14, 26, 39, 3], [4, 2, 2, 2, 1])
    assert str(shop.objective) == "tardiness"


def test_the_public_sets_by_name(public):
    assert gsched.read("la07-twt1.3").dues.tolist()[:5] == [370, 391, 289, 304, 208]
    assert gsched.read("I_12_4_S_1-49_1").size == {"jobs": 12, "machines": 4, "operations": 12}
    assert gsched.read("wt_sds_8").setups.tables.shape == (1, 61, 61)
