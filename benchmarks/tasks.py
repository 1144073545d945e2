"""`auto` on Tupia's 160 task graphs, against HEFT and CP-SAT, on one core each."""

from collections.abc import Iterator
from statistics import fmean

import gsched
from benchmarks.common import Finding, detail, effort, two_at_a_time
from gsched.core.instance import Instance
from gsched.experiment.planning.preparation import prepare_experiment


def _solve(instance: Instance, algorithm: str, seconds: float, seed: int = 0) -> tuple[float, bool]:
    result = gsched.solve(instance, algorithm, time_limit=seconds, seed=seed, jobs=1)
    return result.objective, result.status == "optimal"


def measure(quick: bool) -> Iterator[Finding]:
    seeds, factor = effort(quick)
    experiment = prepare_experiment("tupia")
    graphs = [experiment.instances[subject.name] for subject in experiment.plan.subjects if subject.tag == "large"]
    graphs = graphs[:: 10 if quick else 1]
    runs = two_at_a_time(_solve, [(graph, "auto", 1, seed) for graph in graphs for seed in seeds])
    ours = {
        graph: fmean(value for value, _ in runs[i * len(seeds) : (i + 1) * len(seeds)])
        for i, graph in enumerate(graphs)
    }
    proved = fmean(optimal for _, optimal in runs)
    yield Finding("proved optimal in 1 s", f"{proved:.0%}", "half", proved >= 0.5)
    sample = graphs if quick else [graph for index, graph in enumerate(graphs) if index % 10 < 2]
    for peer, algorithm, chosen in (("HEFT", "heft", graphs), ("CP-SAT given 10 s", "exact", sample)):
        results = two_at_a_time(_solve, [(graph, algorithm, 10 * factor) for graph in chosen])
        theirs = {graph: value for graph, (value, _) in zip(chosen, results, strict=True)}
        worse, better = [g for g in chosen if ours[g] > theirs[g]], sum(ours[g] < theirs[g] for g in chosen)
        for graph in worse:
            detail(graph.name, ours[graph], theirs[graph])
        measured = f"better on {better} and worse on {len(worse)} of {len(chosen)}"
        yield Finding(f"against {peer}", measured, "never worse", not worse)
