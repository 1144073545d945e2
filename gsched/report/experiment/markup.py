"""Tables as text: CSV, Markdown and LaTeX. Whatever a name holds, it stays a name."""

import re

from gsched.core.system.names import printable
from gsched.experiment.analysis.results import ResultTable, Value
from gsched.formats.schedules.writing import csv_text

MANY_DIGITS = 4
NOTHING = "\u2013"
_LATEX = {char: f"\\{char}" for char in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
    NOTHING: "--",
}


def text_columns(table: ResultTable) -> list[bool]:
    return [any(isinstance(row[index], str) for row in table.rows) for index in range(len(table.header))]


def shown_rows(table: ResultTable, most: int | None = None) -> list[list[str]]:
    """A column whose numbers are all whole is shown without decimals."""
    rows, digits = table.rows[:most], []
    for index in range(len(table.header)):
        asked, numbers = table.digits[index] if index < len(table.digits) else 2, [row[index] for row in rows]
        whole = all(
            round(value, 9).is_integer() and not _is_tiny(value, asked) for value in numbers if isinstance(value, float)
        )
        digits.append(0 if whole else asked)
    return [[_shown(value, places) for value, places in zip(row, digits, strict=True)] for row in rows]


def _is_tiny(value: float, digits: int) -> bool:
    """Where many digits are asked for, as for a p, a small number must not pass for 0."""
    return digits >= MANY_DIGITS and 0 < value < 10**-digits


def _shown(value: Value, digits: int) -> str:
    if value is None or isinstance(value, str):
        return NOTHING if value is None else printable(value)
    return f"<{10**-digits:.{digits}f}" if _is_tiny(value, digits) else f"{value:z.{digits}f}"


def as_csv(table: ResultTable) -> str:
    def exact(value: Value) -> Value:
        return (int(value) if value.is_integer() else float(f"{value:.15g}")) if isinstance(value, float) else value

    return csv_text(table.header, ([exact(value) for value in row] for row in table.rows))


def as_markdown(table: ResultTable) -> str:
    def escaped(text: str) -> str:
        entities = printable(text).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
        return re.sub(r"([\\`*\[\]|$~]|\b_|_\b)", r"\\\1", entities)

    rule = ["---" if is_text else "---:" for is_text in text_columns(table)]
    lines = [list(map(escaped, table.header)), rule, *(list(map(escaped, row)) for row in shown_rows(table))]
    body = "\n".join(f"| {' | '.join(line)} |" for line in lines)
    return "\n\n".join([f"### {escaped(table.title)}", body, *map(escaped, table.notes)]) + "\n"


def as_latex(table: ResultTable) -> str:
    """Needs the package booktabs."""

    def escaped(text: str) -> str:
        return "".join(_LATEX.get(char, char) for char in printable(text))

    def line(cells: list[str]) -> str:
        return " & ".join(map(escaped, cells)) + r" \\"

    alignment = "".join("l" if is_text else "r" for is_text in text_columns(table))
    lines = [
        r"\begin{table}",
        r"\centering",
        rf"\caption{{{escaped(table.title)}}}",
        rf"\begin{{tabular}}{{{alignment}}}",
        r"\toprule",
        line(table.header),
        r"\midrule",
        *map(line, shown_rows(table)),
        r"\bottomrule",
        r"\end{tabular}",
        *(rf"\par\smallskip{{\footnotesize {escaped(note)}}}" for note in table.notes),
        r"\end{table}",
    ]
    return "\n".join(lines) + "\n"


MARKUPS = {"csv": as_csv, "md": as_markdown, "tex": as_latex}  # by suffix
