"""gsched algorithms"""

import click


@click.command("algorithms")
@click.argument("problem", required=False, metavar="[KIND]")
def command(problem: str | None) -> None:
    """List the algorithms and their parameters.

    KIND is tasks, jobshop, flowshop or routing; without it, all are listed.
    """
    from gsched.problems import MODELS, algorithms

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
    print(text.getvalue(), end="")
