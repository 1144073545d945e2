import gsched


def test_yaml_traps_give_what_was_meant(write):
    text = "problem: tasks\nmachines: [no, 007]\ntasks:\n- {name: 1.10, times: {no: 010, 007: 1e-3}}\n"
    shop = gsched.read(write("a.yaml", text))
    assert (shop.machines, shop.job_names, shop.option_times.tolist()) == (("no", "007"), ("1.10",), [10_000, 1])
