"""NumPy's and pandas' values as the lists, maps and numbers of the native format, with their labels and units.

pandas is never imported: its objects are known by their attributes.
"""

from collections import Counter
from collections.abc import Mapping
from datetime import date, timedelta
from typing import Any

import numpy as np

from gsched.core import limits
from gsched.core.dates import UNIT_SECONDS, unit_named
from gsched.core.declaration import KeyPath, key_text
from gsched.core.errors import InputError, suggestion
from gsched.core.instance import numbered

_PLAIN = {str, int, float, bool, type(None)}
_NAMES = ("machines", "jobs", "places", "families")  # the keys that say what a list's places stand for
_RECORDS = "jobs tasks products operations maintenance calendars setups executors workers schedule staffing".split()
_RECORDS += ["progress", "reported"]
_MAPS = "resources needs set_up_for details objective weights after lag groups efficiency batches".split()
_MAPS += ["staff", "setup_staff"]
_TIMED = {"times", "per_piece", "duration"}  # an operation that is given in full has one of these keys

Names = dict[str, Any]  # by their key


def plain_content(content: Mapping[Any, Any], where: str, unit: Any = None) -> dict[str, Any]:
    """Converts arrays and frames to lists and maps, and lengths of time to the `unit`. Other values stay."""
    if hasattr(times := content.get("times"), "columns"):  # a flow shop's table names what the mapping does not
        axes = zip(("jobs", "machines"), content["times"].axes, strict=True)
        content = {key: axis for key, axis in axes if _has_words(axis)} | dict(content)
    return _Converter(where, unit, is_flow_shop=times is not None).plain(content, (), {})


class _Converter:
    def __init__(self, where: str, unit: Any, is_flow_shop: bool) -> None:
        self.where, self.unit, self.is_flow_shop = where, unit, is_flow_shop
        self.orders: dict[object, list[str]] = {}  # of labels that are no names: their first order along each axis

    def plain(self, value: Any, path: KeyPath, names: Names) -> Any:
        if len(path) > limits.NESTING:
            raise InputError(f"values are nested more than {limits.NESTING} deep; flatten them", self.where)
        if isinstance(value, Mapping):
            if len(path) < 3:
                names = names | {key: value[key] for key in (*_NAMES, "groups") if key in value}
            return {
                str(key): each if type(each) in _PLAIN else self.plain(each, (*path, str(key)), names)
                for key, each in value.items()
            }
        if isinstance(value, list | tuple):
            return [
                each if type(each) in _PLAIN else self.plain(each, (*path, i), names) for i, each in enumerate(value)
            ]
        if hasattr(value, "iloc"):
            return self.plain(self._unlabelled(value, path, names), path, names)
        if isinstance(value, date | np.datetime64 | np.timedelta64) and value != value:  # NaT
            return None
        if isinstance(value, timedelta | np.timedelta64):
            return str(value) if "details" in path else self._length(value, path)
        if isinstance(value, np.datetime64):  # as text, a month does not pass for its first day
            return str(value if value.dtype in ("M8[Y]", "M8[M]", "M8[D]") else value.astype("M8[us]"))
        if getattr(getattr(value, "dtype", None), "kind", "") in ("m", "M", "O"):  # `tolist` would drop the unit
            return self.plain(list(value) if value.ndim else value[()], path, names)
        return value.tolist() if hasattr(value, "tolist") else value

    def _length(self, length: Any, path: KeyPath) -> Any:
        dtype = getattr(length, "dtype", None)
        if dtype == "m8":
            return length.tolist()  # with no unit, it is a bare number
        if self.unit is None or dtype in ("m8[Y]", "m8[M]"):
            remedy = "give the instance a `unit`, or write a number" if self.unit is None else "write it in days"
            raise self._fault(f"cannot tell how many units of time '{length}' is; {remedy}", path)
        seconds = UNIT_SECONDS[unit_named(str(self.unit), self.where)]
        return float(length / (timedelta(seconds=seconds) if dtype is None else np.timedelta64(seconds, "s")))

    def _unlabelled(self, table: Any, path: KeyPath, names: Names) -> Any:
        """Converts a Series or a DataFrame, with null for a gap. The rows of a DataFrame come back as Series."""
        table = table.astype(object).where(table.notna(), None)
        depth, key = next((depth, part) for depth, part in enumerate(reversed(path)) if isinstance(part, str))
        if key == "operations" and depth and _TIMED.isdisjoint(table.index):  # an operation's bare times
            depth, key = 0, "times"
        is_by_name = key in ("times", "per_piece") and names.get("groups") is not None and _has_words(table.index)
        if table.ndim == 1 and not depth and (is_by_name or key == "efficiency"):
            return dict(table.items() if is_by_name else table.dropna().items())
        if axes := self._axes(key, names)[depth:]:
            may_lack = len(axes) == 1 and key in ("times", "per_piece", "due", "release")
            return self._in_order(table, axes[0], names, path, may_lack)
        is_map = key in (_RECORDS if depth else _MAPS) and table.ndim == 1 and _has_words(table.index)
        return dict(table.dropna().items()) if is_map else _rows(table)

    def _axes(self, key: str, names: Names) -> list[str]:
        """Returns what each dimension under a key runs along, such as jobs and then machines."""
        if self.is_flow_shop:
            axes = {"times": ["jobs", "machines"], "setups": ["machines", "jobs", "jobs"]}
            return (axes | {"due": ["jobs"], "release": ["jobs"], "weights": ["jobs"]}).get(key, [])
        times = ["machines"] if names.get("families") is None else ["families"] * 2
        return {"times": times, "per_piece": ["machines"], "travel": ["places"] * 2, "service": ["stops"]}.get(key, [])

    def _in_order(self, table: Any, axis: str, given: Names, path: KeyPath, may_lack: bool) -> list[Any]:
        """Puts the rows in the order of the names. Mere row numbers keep the order in which they were first seen."""
        rows, labels = _rows(table), [str(label).strip() for label in table.index]
        names = _listed(given.get("places"))[1:] if axis == "stops" else _listed(given.get(axis))
        known, by_label = set(names), dict(zip(labels, rows, strict=True))
        is_counted = table.index.tolist() == list(range(len(rows)))
        are_names = _has_words(table.index) or known == by_label.keys() or not (is_counted or known.isdisjoint(labels))
        if not are_names and len(by_label) < len(rows):
            return rows
        if not are_names or (not known.issuperset(labels) and names == list(numbered("M", len(names)))):
            known = set(names := self.orders.setdefault((axis, frozenset(labels)), labels))
        for label, count in Counter(labels).items():
            if count > 1:
                raise self._fault(f"the label '{label}' appears twice; remove one", path)
            if label not in known:
                raise self._fault(f"unknown label '{label}'; {suggestion(label, names)}", path)
        if not may_lack and (missing := [name for name in names if name not in by_label]):
            raise self._fault(f"nothing has the label '{missing[0]}'; add it", path)
        return [by_label.get(name) for name in names]

    def _fault(self, cause: str, path: KeyPath) -> InputError:
        return InputError(cause, f"{self.where} ({key_text(path)})")


def _rows(table: Any) -> list[Any]:
    return [row for _, row in table.iterrows()] if table.ndim == 2 else table.tolist()


def _has_words(labels: Any) -> bool:
    return any(isinstance(label, str) for label in labels)


def _listed(names: Any) -> list[str]:
    if isinstance(names, int | np.integer):
        return list(numbered("M", min(int(names), limits.MACHINES)))
    return [str(name).strip() for name in names] if np.iterable(names) else []
