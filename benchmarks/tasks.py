"""`auto` on Tupia's 160 task graphs, against HEFT and CP-SAT, on one core each."""

from collections.abc import Iterator
from statistics import fmean

from benchmarks.common import Effort, Finding, detail
from benchmarks.peers import Race
from gsched.experiment.planning.preparation import prepare_experiment


def measure(effort: Effort) -> Iterator[Finding]:
    seeds, factor = effort
    experiment = prepare_experiment("tupia")
    graphs = [experiment.instances[info.name] for info in experiment.plan.infos if info.tag == "large"]
    graphs = graphs[:: 10 if effort.quick else 1]
    names = [graph.name for graph in graphs]
    sample = names if effort.quick else [name for index, name in enumerate(names) if index % 10 < 2]
    algorithms = [
        {"name": "auto", "budget": {"seconds": 1}, "seeds": len(seeds)},
        "heft",
        {"name": "exact", "budget": {"seconds": 10 * factor}, "only": sample},
    ]
    race = Race("tasks", graphs, algorithms)
    proved = fmean(run["status"] == "optimal" for name in names for run in race.runs(name, "auto"))
    yield Finding("proved optimal in 1 s", f"{proved:.0%}", "half", proved >= 0.5)
    for peer, label, chosen in (("HEFT", "heft", names), ("CP-SAT given 10 s", "exact", sample)):
        pairs = {name: (race.objective(name, "auto"), race.objective(name, label)) for name in chosen}
        worse = [name for name, (ours, theirs) in pairs.items() if ours > theirs]
        for name in worse:
            detail(name, *pairs[name])
        measured = f"better on {sum(ours < theirs for ours, theirs in pairs.values())} and worse on {len(worse)}"
        yield Finding(f"against {peer}", f"{measured} of {len(chosen)}", "never worse", not worse)
