"""gsched algorithms"""

import click


@click.command("algorithms")
@click.argument("problem", required=False, metavar="[KIND]")
def command(problem: str | None) -> None:
    """List the algorithms, their parameters, and the measures for --objective.

    KIND is tasks, jobshop, flowshop or routing; without it, all are listed.
    """
    from gsched.problems import MODELS, algorithms, measures

    text = click.HelpFormatter()
    for kind in [problem] if problem else MODELS:
        with text.section(kind):
            for algorithm in algorithms(kind).values():
                text.write_text(f"{algorithm.name}: {algorithm.summary}")
                rows = [
                    (f"-p {name}={default or '...'}", f"{meaning} [{allowed}]" if allowed else meaning)
                    for name, default, allowed, meaning in algorithm.parameters.describe()
                ]
                if rows:
                    with text.indentation():
                        text.write_dl(rows)
        with text.section(f"measures of {kind}"):
            text.write_dl(
                [(name, measure.summary + _only(measure.solvers)) for name, measure in measures(kind).items()]
            )
    print(text.getvalue(), end="")


def _only(solvers: tuple[str, ...] | None) -> str:
    return "" if solvers is None else f" [only {', '.join(solvers)}]"
