"""Flow shops as gsched's own YAML or JSON, read and written."""

from typing import Any

from pydantic import Field

from gsched.core.instance import Instance, numbered
from gsched.formats.decoding.source import Source
from gsched.formats.documents.native_common import NativeFile, in_units, machine_names, require_width
from gsched.formats.documents.parsing import Document
from gsched.formats.documents.value_types import Duration, Machines, Name
from gsched.problems.flowshop.model.builder import build_flow_shop
from gsched.problems.flowshop.model.instance import FlowShop


class FlowShopFile(NativeFile):
    jobs: list[Name] | None = None
    machines: Machines | None = None
    times: list[list[Duration]] = Field(min_length=1)

    def build(self, source: Source, document: Document) -> Instance:
        require_width(document, ("times",), self.times, len(self.machines or self.times[0]))
        return build_flow_shop(self.name or source.name, self.times, self.jobs, self.machines, source.where)


def flow_shop_content(shop: FlowShop) -> dict[str, Any]:
    jobs = {} if shop.jobs == numbered("J", len(shop.jobs)) else {"jobs": list(shop.jobs)}
    return {"machines": machine_names(shop), **jobs, "times": in_units(shop, shop.times)}
