import json

import pytest

import gsched
from tests.formats.files import routes

LINKS = [("x", "y", 4), ("z", "x", 4), ("y", "z", 4)]


def saga(links):
    tasks = [{"name": "a", "cost": 8.0}, {"name": "b", "cost": 4.0}]
    nodes = [{"name": name, "speed": speed} for name, speed in zip("xyz", (1.0, 2.0, 4.0), strict=True)]
    edges = [dict(zip(("source", "target", "speed"), link, strict=True)) for link in links]
    graph = {"tasks": tasks, "dependencies": [{"source": "a", "target": "b", "size": 12.0}]}
    return json.dumps({"name": "two", "task_graph": graph, "network": {"nodes": nodes, "edges": edges}})


@pytest.mark.parametrize("within", [None, float("inf"), 1e9])
def test_costs_and_sizes_are_divided_by_speeds(write, within):
    shop = gsched.read(write("a.json", saga([*LINKS, ("x", "x", within)])))
    assert routes(shop) == {"a": [{"x": 8, "y": 4, "z": 2}], "b": [{"x": 4, "y": 2, "z": 1}]}
    assert shop.arcs.tolist() == [[0, 1, 3]]


@pytest.mark.parametrize(
    ("links", "message"),
    [
        (LINKS[:2], "from y to z"),
        ([*LINKS[:2], ("y", "z", 5)], "differ in speed"),
        ([*LINKS, ("x", "x", 4)], "within a node"),
        ([*LINKS, ("x", "w", 4)], "unknown node 'w'"),
        ([*LINKS, ("x", "x", float("nan"))], "speed"),
    ],
)
def test_other_networks_are_refused(write, links, message):
    with pytest.raises(gsched.InputError, match=message):
        gsched.read(write("a.json", saga(links)))
