"""The JSON Schema, held against a validator that shares nothing with gsched."""

import json
import random
import re
from pathlib import Path

import pytest
import yaml
from jsonschema import Draft202012Validator

import gsched
from gsched.formats.native.writing import native_content
from tests.plants import random_plant

ROOT = Path(__file__).parents[2]
TASK = {"name": "a", "times": [1]}


@pytest.fixture
def validator(cli):
    def of(*kind):
        Draft202012Validator.check_schema(schema := json.loads(cli("schema", *kind).stdout))
        return Draft202012Validator(schema)

    return of


def documents():
    texts = [
        path.read_text() for pattern in ("configs", "examples", "instances") for path in ROOT.glob(f"{pattern}/*.yaml")
    ]
    for page in ROOT.glob("docs/*.md"):
        texts += re.findall(r"^```yaml file=(?!job-list)\S+\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)
    return [json.loads(json.dumps(yaml.safe_load(text), default=str)) for text in texts]


def test_all_that_ships_and_all_that_gsched_writes_is_valid(validator):
    instances, configs, both = validator("instance"), validator("config"), validator()
    plants = [random_plant(random.Random(seed)) for seed in range(40)]
    written = [native_content(gsched.read(each)) for each in (*plants, "plant", "ta001")]
    for document in (*documents(), *plants, *written):
        own, other = (configs, instances) if "algorithms" in document else (instances, configs)
        own.validate(document)
        assert both.is_valid(document) and not other.is_valid(document)


@pytest.mark.parametrize(
    "document",
    [
        {"machines": 1, "tasks": [TASK | {"puase": False}]},
        {"machines": 1, "tasks": [TASK | {"pause": 3}]},
        {"machines": 1, "tasks": [TASK | {"wait": -1}]},
        {"machines": 1, "tasks": [{"name": "a"}]},
        {"machines": 1, "jobs": [{"operations": [{"times": [1], "needs": {"jig": 0.5}}]}]},
        {"machines": 1, "tasks": [TASK], "problem": "shop"},
        {"instances": ["ta001"], "algorithms": ["neh"], "seeds": 0},
        {"instances": ["ta001"], "algorithms": [{"name": "neh", "budget": {"second": 1}}]},
    ],
)
def test_a_slip_is_not(validator, document):
    assert not validator().is_valid(document)


def test_what_people_write_for_no_and_for_nothing_is_valid(validator, write):
    task = {"times": [1, "n/a"], "pause": "no", "details": {"rush": True}}
    document = {"machines": 2, "tasks": [task], "calendars": [{"closed": None}]}
    assert validator().is_valid(document) and not gsched.read(write("a.yaml", yaml.safe_dump(document))).pausable[0]


def test_an_editor_gets_each_keys_help(validator):
    assert (
        "pauses while closed"
        in validator("instance").schema["$defs"]["OperationKeys"]["properties"]["pause"]["description"]
    )
