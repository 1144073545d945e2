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
