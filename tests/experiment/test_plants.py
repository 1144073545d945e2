import gsched


def test_an_entry_gives_its_instances_an_objective(lab, no_figures):
    generated = {"generate": "plant", "jobs": 3, "objective": {"flow_time": 2, "makespan": 1}}
    instances = [{"path": "plant", "objective": "late_jobs"}, generated]
    lab.write(instances=instances, algorithms=["greedy"], seeds=1).run()
    runs = {run["instance"]: run for run in lab.runs()}
    assert runs["plant"]["objective"] == gsched.solve(gsched.read("plant", objective="late_jobs"), "greedy").objective
    run = runs["plant-3-flow_time=2,makespan=1_0"]
    assert run["objective"] == 2 * run["metrics"]["flow_time"] + run["metrics"]["makespan"]
