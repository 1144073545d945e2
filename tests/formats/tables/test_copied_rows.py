import pytest

import gsched
from gsched.core.system.files import shipped_folder
from tests.formats.files import workbook

IN_TURN = "order,step,machine,duration\nB,10,Saw,4\nB,20,Mill 1,9\nB,20,Mill 2,9\n"


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_a_repeated_step_on_another_kind_of_machine_gets_a_notice(write, caplog, suffix):
    text = IN_TURN + "A,10,Saw,3\nA,10,Mill 2,12"
    gsched.read(write(f"a.{suffix}", text if suffix == "csv" else workbook(text)))
    (message,) = caplog.messages
    assert " 6: step 10 of A runs on Saw or Mill 2, which other orders visit in turn" in message


@pytest.mark.parametrize(
    "rows",
    [
        "A,10,Mill 1,3\nA,10,Mill 2,4",
        "A,10,Haas,3\nA,10,Mill 1,4",
        'A,10,"Saw, Mill 1",3',
        "A,10,Saw,3\nA,10,Mill 1,4\nC,10,Saw,3\nC,10,Mill 2,4",
    ],
)
def test_true_alternatives_get_none(write, caplog, rows):
    assert len(gsched.read(write("a.csv", IN_TURN + rows)).times_by_machine()[-1]) == 2
    assert caplog.messages == []


def test_among_unlike_alternatives_only_a_missing_step_number_gets_one(write, caplog):
    gsched.read("workshop")
    assert caplog.messages == []
    text = (shipped_folder("instances") / "workshop.csv").read_text()
    gsched.read(write("a.csv", text.replace("Shaft,2,Lathe", "Shaft,1,Lathe")))
    (message,) = caplog.messages
    assert "line 8: step 1 of Shaft runs on Saw or Lathe" in message
