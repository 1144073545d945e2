import numpy as np
import pytest

import gsched
from gsched.problems import find_generator
from gsched.problems.shop.model.workable import workable


def plant(seed=0, **settings):
    return find_generator("plant")(**settings).generate("plant", seed)


def test_the_command_writes_the_plant_of_its_seed(cli):
    cli("generate", "plant", "--jobs", 12, "--families", 20, "--maintenance", 2, "--seed", 3, "-o", "plant.yaml")
    shop = gsched.read("plant.yaml")
    assert (shop.size["jobs"], shop.rules) == (12, ("calendars", "set-ups", "waits", "workers"))
    same, other = (plant(seed, workers=8, jobs=12, families=20, maintenance=2).fingerprint() for seed in (3, 4))
    assert shop.fingerprint() == same != other


def test_each_rule_can_be_left_out():
    assert plant(families=0, operators=0, shifts=0, waits=0).rules == ()


def test_tighter_dates_are_earlier():
    assert np.all(np.diff([plant(jobs=200, tightness=tightness).dues.mean() for tightness in (0, 0.5, 1)]) < 0)


@pytest.mark.parametrize("shifts", range(4))
def test_no_generated_option_is_impossible(shifts):
    shop = plant(shifts=shifts, no_pause=1, operators=1, attended=1)
    assert workable(shop) is shop
