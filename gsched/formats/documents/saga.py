"""SAGA's JSON: a task takes its cost over its node's speed, and a transfer its size over its link's speed."""

from decimal import Decimal
from itertools import combinations
from typing import Annotated, Any

from pydantic import Field

from gsched.core import limits
from gsched.core.errors import InputError
from gsched.core.instance import Instance, require_names
from gsched.core.system.notices import notice
from gsched.formats.decoding.source import Source
from gsched.formats.documents.collections import OtherProgramKeys, is_marked_by
from gsched.formats.documents.parsing import Document
from gsched.formats.documents.value_types import Name
from gsched.problems.shop.model.builder import build_shop
from gsched.problems.shop.model.tables import OperationRow, index_of, indexed

INSTANT = Decimal("Infinity")
NEGLIGIBLE = Decimal("1e-6")  # of the work; a huge speed within a node may stand for an endless one
SLOWEST = Decimal("1e-18")
Amount = Annotated[Decimal, Field(ge=0, le=10**30)]


class CostedTask(OtherProgramKeys):
    name: Name
    cost: Amount


class Transfer(OtherProgramKeys):
    source: Name
    target: Name
    size: Amount


class CostedGraph(OtherProgramKeys):
    tasks: list[CostedTask]
    dependencies: list[Transfer]


class NetworkNode(OtherProgramKeys):
    name: Name
    speed: Amount = Field(ge=SLOWEST)


class NetworkLink(OtherProgramKeys):
    source: Name
    target: Name
    speed: float | None = Field(None, ge=0, allow_inf_nan=True)  # infinity is saved as null


class Network(OtherProgramKeys):
    nodes: list[NetworkNode] = Field(min_length=1, max_length=limits.MACHINES)
    edges: list[NetworkLink]


class GraphOnNetwork(OtherProgramKeys):
    task_graph: CostedGraph
    network: Network


def recognises(value: Any) -> bool:
    return is_marked_by(value, "task_graph")


def read(source: Source, document: Document) -> Instance:
    content = GraphOnNetwork.parse(document.value, document.locate)
    graph, nodes = content.task_graph, content.network.nodes
    require_names(machines := [node.name for node in nodes], "node", source.where)
    limits.require_at_most(len(graph.tasks) * len(nodes), limits.OPTIONS, "processing times", source.where)
    tasks = [OperationRow(t.name, 1, dict(enumerate(t.cost / node.speed for node in nodes))) for t in graph.tasks]
    indexes, speed = indexed(task.job for task in tasks), _link_speed(source, document, content)
    for position, arc in enumerate(graph.dependencies):
        place = document.place("task_graph", "dependencies", position)
        before, after = (index_of(name, indexes, "task", place) for name in (arc.source, arc.target))
        tasks[after].follow(before, arc.size / speed or 0)
    return build_shop(source.name, "tasks", machines, tasks, where=source.where)


def _link_speed(source: Source, document: Document, content: GraphOnNetwork) -> Decimal:
    """The one speed between all nodes. Refuses a network in which the time of a transfer depends on its nodes."""
    graph, network, place = content.task_graph, content.network, document.place("network", "edges")
    if not (sent := sum(arc.size for arc in graph.dependencies)):
        return INSTANT
    nodes, speeds = indexed(node.name for node in network.nodes), dict[frozenset[int], set[Decimal]]()
    for link in network.edges:
        ends = frozenset(index_of(name, nodes, "node", place) for name in (link.source, link.target))
        speed = INSTANT if link.speed is None or (len(ends) == 1 and not link.speed) else Decimal(str(link.speed))
        speeds.setdefault(ends, set()).add(speed)
    for one, other in combinations(nodes, 2):
        if min(speeds.get(frozenset((nodes[one], nodes[other])), [Decimal(0)])) < SLOWEST:
            raise InputError(f"gsched needs a link between all nodes; add one from {one} to {other}", str(place))
    between = {speed for ends, own in speeds.items() if len(ends) == 2 for speed in own} or {INSTANT}
    if len(between) > 1:
        raise InputError("the links differ in speed, and gsched takes one for all; make them equal", str(place))
    if (within := min((min(own) for ends, own in speeds.items() if len(ends) == 1), default=INSTANT)) < INSTANT:
        work = sum(task.cost for task in graph.tasks) / max(node.speed for node in network.nodes)
        if sent / within > NEGLIGIBLE * work:
            cause = "gsched has no time for a transfer within a node; remove the links from a node to itself"
            raise InputError(cause, str(place))
        notice(f"{source.where}: ignored transfers within a node, which take under a millionth of the work's time")
    return between.pop()
