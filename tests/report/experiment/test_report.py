import json
import re
import shutil
from base64 import b64decode
from xml.etree import ElementTree

import pytest

import gsched
from gsched.problems.outline import outline_of
from gsched.report.charts.canvas import render
from gsched.report.charts.schedule import chart

HOSTILE = ["=1+1", "<b>bold</b>", "[red]", "$x_$", "../a"]
SHOP = {
    "problem": "tasks",
    "machines": HOSTILE,
    "tasks": [{"name": name, "times": [3, 4, 5, 6, 7]} for name in HOSTILE],
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    home = tmp_path_factory.mktemp("report")
    (home / "shop.json").write_text(json.dumps(SHOP | {"name": "../<b>shop"}))
    columns = [{"title": name, "algorithm": name} for name in HOSTILE]
    config = {
        "name": "<b>study</b>",
        "instances": ["shop.json", "nfa-4x5"],
        "algorithms": [{"name": "heft", "label": name} for name in HOSTILE],
        "tables": [{"name": "../a", "title": "$x_$ <b>", "columns": columns, "plot": {"columns": HOSTILE}}],
    }
    (home / "study.json").write_text(json.dumps(config))
    return gsched.run(home / "study.json", out=home / "out", jobs=1).folder


def test_names_stay_text(folder, cli):
    assert sorted(path.name for path in folder.parent.iterdir()) == ["out", "shop.json", "study.json"]
    assert (folder / "a.csv").read_text().startswith("instance,'=1+1,<b>bold</b>,[red],$x_$,../a\n")
    assert (
        r"=1+1 & \textless{}b\textgreater{}bold\textless{}/b\textgreater{} & {[}red{]} & \$x\_\$"
        in (folder / "a.tex").read_text()
    )
    assert r"| &lt;b&gt;bold&lt;/b&gt; | \[red\] | \$x\_\$ |" in (folder / "a.md").read_text()
    assert "<b>" not in (folder / "report.html").read_text()
    assert "[red]" in cli("report", folder).stdout


def test_names_stay_text_in_a_chart():
    instance = gsched.read(SHOP)
    svg = render(chart(gsched.solve(instance, "heft").schedule, outline_of(instance), "$t_$"), "svg")
    assert {*HOSTILE, "$t_$"} <= {element.text for element in ElementTree.fromstring(svg).iter()}


def test_the_report_is_rebuilt_from_the_store_alone(folder, cli, tmp_path, monkeypatch):
    monkeypatch.setattr("gsched.experiment.running.worker.solve", None)
    (copy := tmp_path / "copy").mkdir()
    for name in ("runs.jsonl", "plan.json"):
        shutil.copy(folder / name, copy)
    cli("report", copy)
    for name in ("runs.csv", "summary.csv", "a.csv", "a.tex", "report.html"):
        assert (copy / name).read_bytes() == (folder / name).read_bytes()
    (copy / "plan.json").unlink()
    assert "no plan.json" in cli("report", copy).stderr
    assert (copy / "summary.csv").exists()
    assert not (copy / "a.csv").exists()


def test_the_page_holds_its_figures_and_asks_for_nothing_else(folder):
    page = (folder / "report.html").read_text(encoding="utf-8")
    pictures = [b64decode(each) for each in re.findall(r'src="data:image/png;base64,([^"]*)"', page)]
    assert sorted(pictures) == sorted(path.read_bytes() for path in folder.glob("figures/*.png")) != []
    assert re.findall(r"""(?:src|href)="(?!data:|#)|<script|url\(""", page) == []


def test_the_page_in_a_browser(folder, browser):
    page, requests = browser.new_context(offline=True).new_page(), []
    page.on("request", lambda request: requests.append(request.url))
    page.goto((folder / "report.html").as_uri())
    assert [url for url in requests if not url.startswith("data:")] == [page.url]
    assert page.inner_text("h1") == "<b>study</b>"
    assert page.evaluate("[...document.images].map(image => image.naturalWidth > 0)") == [True] * 6
    for width in (1400, 360):
        page.set_viewport_size({"width": width, "height": 800})
        assert page.evaluate("document.documentElement.scrollWidth") <= width
