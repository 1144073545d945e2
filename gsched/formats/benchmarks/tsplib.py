"""TSPLIB (Reinelt, 1991), with its depot and service times where a file gives them."""

import re
from collections.abc import Callable
from itertools import accumulate

from gsched.core import limits
from gsched.core.errors import InputError, suggestion
from gsched.core.instance import Instance
from gsched.core.units import Time
from gsched.formats.decoding.numbers import to_number, to_time
from gsched.formats.decoding.source import Source
from gsched.problems.routing.model.instance import Map, build_routing
from gsched.problems.shop.model.tables import indexed

METRICS = {"EUC_2D": ("euclidean", "nint"), "CEIL_2D": ("euclidean", "ceil"), "ATT": ("att", ""), "GEO": ("geo", "")}
# The columns that row i of n holds. A triangle by columns is the opposite one by rows.
_ROWS: dict[str, Callable[[int, int], range]] = {
    "FULL_MATRIX": lambda i, n: range(n),
    "UPPER_ROW": lambda i, n: range(i + 1, n),
    "LOWER_ROW": lambda i, n: range(i),
    "UPPER_DIAG_ROW": lambda i, n: range(i, n),
    "LOWER_DIAG_ROW": lambda i, n: range(i + 1),
}
_ROWS |= {
    f"{side}{diagonal}_COL": _ROWS[f"{opposite}{diagonal}_ROW"]
    for side, opposite in (("UPPER", "LOWER"), ("LOWER", "UPPER"))
    for diagonal in ("", "_DIAG")
}
COORDINATES, WEIGHTS, DISPLAY = "NODE_COORD_SECTION", "EDGE_WEIGHT_SECTION", "DISPLAY_DATA_SECTION"
DEPOT, SERVICE = "DEPOT_SECTION", "SERVICE_TIME_SECTION"

Header = dict[str, tuple[int, str]]  # each key's line and value
Section = list[tuple[int, str]]  # the words, each with its line


def recognises(source: Source) -> bool:
    return bool(re.search(r"^\s*(EDGE_WEIGHT_TYPE|NODE_COORD_SECTION|EDGE_WEIGHT_SECTION)\b", source.head, re.I | re.M))


def read(source: Source) -> Instance:
    header, sections = _split(source)

    def entry(key: str, choices: list[str]) -> str:
        line, value = header.get(key, (0, ""))
        if value not in choices:
            fault = f"{key} {value} is not supported" if line else f"{key} is missing"
            raise InputError(f"{fault}; {suggestion(value, choices)}", source.line(line) if line else source.where)
        return value

    if "TYPE" in header:
        entry("TYPE", ["TSP", "ATSP"])
    count = _dimension(source, header)
    for name in sorted(sections.keys() - {COORDINATES, WEIGHTS, DISPLAY, DEPOT, SERVICE}):
        source.leave_out(f"the {name}")
    kind, matrix = entry("EDGE_WEIGHT_TYPE", [*METRICS, "EXPLICIT"]), None
    names, geography = [str(node) for node in range(1, count + 1)], None
    if kind == "EXPLICIT":
        matrix = _matrix(source, sections.get(WEIGHTS, []), entry("EDGE_WEIGHT_FORMAT", list(_ROWS)), count)
        if shown := sections.get(DISPLAY) or sections.get(COORDINATES):
            geography = Map(_points(source, shown, count)[1])
    else:
        names, points = _points(source, sections.get(COORDINATES, []), count)
        metric, rounding = METRICS[kind]
        geography = Map(points, metric, source.hint("rounding", rounding) if rounding else "nint")
    times = _service_times(source, header, sections.get(SERVICE, []), names)
    if depot := _depot(source, sections.get(DEPOT, []), indexed(names)):
        order = [depot, *range(depot), *range(depot + 1, count)]
        names, times = [names[node] for node in order], [times[node] for node in order]
        matrix = matrix and [[matrix[origin][target] for target in order] for origin in order]
        geography = geography and geography._replace(coordinates=[geography.coordinates[node] for node in order])
    if times[0] and SERVICE in sections:
        source.leave_out("the depot's service time")
    service, travel = [times[1:]] * source.hint("machines", 1), None if matrix is None else [matrix]
    returns = source.hint("return_to_depot", True)
    return build_routing(source.name, service, travel, geography, returns, names, where=source.where)


def _node(source: Source, line: int, word: str, indexes: dict[str, int]) -> int:
    if (name := word.lstrip("0") or "0") not in indexes:
        raise InputError(f"there is no node {word:.40}; correct it", source.line(line))
    return indexes[name]


def _depot(source: Source, section: Section, indexes: dict[str, int]) -> int:
    depots = [(line, word) for line, word in section if word != "-1"]
    if len(depots) > 1:
        raise InputError("gsched plans from one depot; keep one", source.line(depots[1][0]))
    return _node(source, *depots[0], indexes) if depots else 0


def _service_times(source: Source, header: Header, section: Section, names: list[str]) -> list[Time]:
    """A node that the section leaves out has the header's SERVICE_TIME, or none."""
    stated = [header["SERVICE_TIME"]] if "SERVICE_TIME" in header else []
    times = (_numbers(source, stated, len(stated), "a time", to_time) or [0]) * len(names)
    section = section[:-1] if len(section) % 2 and section[-1][1] == "-1" else section
    if len(section) % 2 or any(node[0] != time[0] for node, time in zip(section[::2], section[1::2], strict=True)):
        raise InputError(f"each line of the {SERVICE} needs a node and its time", source.line(section[-1][0]))
    indexes = indexed(names)
    given = _numbers(source, section[1::2], len(section) // 2, "times", to_time)
    for (line, word), time in zip(section[::2], given, strict=True):
        times[_node(source, line, word, indexes)] = time
    return times


def _split(source: Source) -> tuple[Header, dict[str, Section]]:
    header, sections, current = Header(), dict[str, Section](), None
    for number, line in enumerate(source.text.split("\n"), 1):
        words = line.replace(":", " ").upper().split()
        if not words or words[0].startswith("#"):
            continue
        if words[0] == "EOF":
            break
        if words[0].endswith("_SECTION"):
            _dimension(source, header)
            current, words = sections.setdefault(words[0], []), words[1:]
        elif current is None or ":" in line:
            header[words[0]] = number, words[1] if words[1:] else ""
            continue
        current.extend((number, word) for word in words)
    return header, sections


def _dimension(source: Source, header: Header) -> int:
    line, value = header.get("DIMENSION", (1, ""))
    if not re.fullmatch(r"[0-9]{1,18}", value) or int(value) < 2:
        raise InputError("DIMENSION should give the number of nodes, at least 2, before the data", source.line(line))
    limits.require_at_most(int(value), limits.PLACES, "places", source.line(line))
    return int(value)


def _numbers(
    source: Source, section: Section, count: int, what: str, parse: Callable[[str, str | None], Time]
) -> list[Time]:
    if len(section) != count:
        where = source.line(section[-1][0]) if section else source.where
        raise InputError(f"DIMENSION calls for {count:,} numbers as {what}, but there are {len(section):,}", where)
    numbers = []
    for line, word in section:
        try:
            numbers.append(parse(word, None if "," in word else "."))
        except ValueError as error:
            raise InputError(str(error), source.line(line)) from None
    return numbers


def _points(source: Source, section: Section, count: int) -> tuple[list[str], list[list[float]]]:
    numbers = _numbers(source, section, 3 * count, "node, x and y", to_number)
    return [str(node) for node in numbers[::3]], [
        [float(x), float(y)] for x, y in zip(numbers[1::3], numbers[2::3], strict=True)
    ]


def _matrix(source: Source, section: Section, layout: str, count: int) -> list[list[Time]]:
    columns = [_ROWS[layout](row, count) for row in range(count)]
    *starts, size = accumulate(map(len, columns), initial=0)
    if len(section) == size:  # the diagonal is never travelled, so anything may stand there
        for row, (start, own) in enumerate(zip(starts, columns, strict=True)):
            if row in own:
                section[start + own.index(row)] = section[start + own.index(row)][0], "0"
    numbers = iter(_numbers(source, section, size, f"a {layout}", to_time))
    matrix: list[list[Time]] = [[0] * count for _ in range(count)]
    for row in range(count):
        for column in columns[row]:
            matrix[row][column] = next(numbers)
            if layout != "FULL_MATRIX":
                matrix[column][row] = matrix[row][column]
    return matrix
