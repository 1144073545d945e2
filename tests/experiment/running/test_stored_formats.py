"""Results that a released gsched wrote. These folders are never edited."""

import shutil
from pathlib import Path


def test_format_1_opens_whole(cli, tmp_path):
    folder = shutil.copytree(Path(__file__).with_name("format-1"), tmp_path / "stored")
    cli("report", folder)
    assert (folder / "best.csv").read_text().splitlines() == [
        "instance,ours,theirs",
        "workshop,12.25,1",
        "bindery,454,2",
    ]
    assert len(list(folder.glob("figures/schedule-*.png"))) == 2


def test_runs_of_another_version_are_kept_explained_and_counted_once(lab, no_figures, caplog, monkeypatch):
    lab.write(instances=["ta001"], algorithms=["neh"], seeds=1)
    with monkeypatch.context() as earlier:
        for module in ("planning.variants", "running.worker"):
            earlier.setattr(f"gsched.experiment.{module}.solver_version", lambda problem: "earlier")
        lab.run()
    stored = lab.store.read_bytes()
    lab.write(instances=["ta001"], algorithms=["neh"], seeds=2).run()
    assert "behind neh has changed" in caplog.text
    assert "1 stored run must" in caplog.text
    assert lab.store.read_bytes().startswith(stored)
    assert (lab.stored(), len((lab.out / "runs.csv").read_text().splitlines()[1:])) == (3, 2)
    caplog.clear()
    lab.write(instances=["ta001"], algorithms=["neh"], seeds=3, budget={"iterations": 6}).run()
    assert "has changed" not in caplog.text
