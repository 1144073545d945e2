import json

import pytest

import gsched
from tests.formats.files import routes


def test_graphviz_defaults_chains_and_groups(write):
    text = '//\nstrict digraph { node [cost=2, fontsize=9]; a; "b c" [cost="3.5"]\n{a "b c"} -> d -> e [cost=1] }'
    shop = gsched.read(write("a.gv", text), machines=1)
    assert {job: steps[0]["M1"] for job, steps in routes(shop).items()} == {"a": 2, "b c": 3.5, "d": 2, "e": 2}
    assert shop.arcs.tolist() == [[0, 2, 10], [1, 2, 10], [2, 3, 10]]


def test_graphviz_scopes_ports_and_kinds_of_string(write):
    text = r"""/* a plan */ DiGraph "the plan" {
        rankdir = LR; graph [pad=1]; node [cost=1]
        a, "node" [label=<<b>x</b>; y>]  # as it looks
        subgraph slow { node [cost=5]; edge [cost=2]; b -> "c\"" }
        d:out:e -> "b"; node [cost=7]; "long " + "name" [shape=box; cost=.5][color=red]
        subgraph slow { e } -> f
    }"""
    shop = gsched.read(write("a.dot", text), machines=1)
    times = {"a": 1, "node": 1, "b": 5, 'c"': 5, "d": 1, "long name": 0.5, "e": 5, "f": 7}
    assert {job: steps[0]["M1"] for job, steps in routes(shop).items()} == times
    arcs = {(shop.job_names[tail], shop.job_names[head], delay) for tail, head, delay in shop.arcs.tolist()}
    assert arcs == {("b", 'c"', 20), ("d", "b", 0), ("b", "f", 0), ('c"', "f", 0), ("e", "f", 0)}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("digraph {\na [weight=1]", "line 2: not valid DOT at its end"),
        ("digraph { a [weight=1] }\ndigraph { b [weight=1] }", "line 2: there is more after"),
        ("digraph " + "{" * 40, "nested subgraphs"),
        ("digraph {\na [weight=1]\na -> ; }", "line 3: not valid DOT near ';'"),
        ("digraph { a [weight=1]; a -> b }", "node b: it has no weight"),
        ('digraph { "" [weight=1] }', "a node has no name"),
        ("digraph { a -> b }", "no node has a time"),
        ("digraph { a [x=1, y=2] }", "--column duration=x, or --column duration=y"),
        ("graph { a [weight=1] }", "no directions"),
    ],
)
def test_faulty_graphs(write, text, message):
    with pytest.raises(gsched.InputError, match=message):
        gsched.read(write("a.dot", text), machines=1)


@pytest.mark.parametrize(("version", "named"), [("1.4", "1.4,"), ("1.2", "1.2,"), (None, "1.4 or older")])
def test_an_older_workflow_is_named_by_its_version(write, version, named):
    content = {"schemaVersion": version, "workflow": {"tasks": [{"name": "a", "runtimeInSeconds": 1}]}}
    with pytest.raises(gsched.InputError, match=f"WfFormat {named}.* reads 1.5"):
        gsched.read(write("a.json", json.dumps(content)), machines=1)
