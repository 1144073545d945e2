from gsched.problems.flowshop.model.generator import FlowShopGenerator
from gsched.problems.flowshop.model.taillard import taillard_bound


def test_set_ups_and_due_dates_fill_their_ranges():
    shop = FlowShopGenerator(jobs=60, machines=3, max_setup=9, tardiness=0.4, due_range=0.2).generate("shop", 0)
    shares = shop.dues / taillard_bound(shop.times)
    assert (shop.objective.single, set(shop.setups[0, 1:].ravel())) == ("tardiness", set(range(1, 10)))
    assert 0.499 < shares.min() < 0.52 < 0.68 < shares.max() <= 0.7
    assert FlowShopGenerator().generate("shop", 0).is_textbook
