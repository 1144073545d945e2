"""The values that a parameter may take, and the one that it has without tuning."""

import ast
import math
import typing
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple, Self

from pydantic import Field, model_validator

from gsched.core.declaration import Declaration
from gsched.core.errors import InputError
from gsched.core.system.notices import notice
from gsched.experiment.outside.solver import PYTHON, OutsideSolver
from gsched.experiment.planning.config import as_written
from gsched.experiment.planning.grids import shown
from gsched.experiment.planning.variants import AlgorithmVariant
from gsched.problems import find_algorithm

SIGNIFICANT_DIGITS = 4  # of the width of a range: a setting is run as it will be printed

Setting = dict[str, Any]


class Domain(Declaration):
    range: tuple[float, float] | None = None
    choice: list[Any] | None = Field(None, min_length=1)
    log: bool = False
    default: Any = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if bool(self.range) == bool(self.choice) or (self.choice and self.log):
            raise ValueError("give `range`, with `log` or without, or else `choice`")
        if self.range and not self.range[0] < self.range[1]:
            raise ValueError("a range goes from the lower number to the higher")
        if self.range and self.log and self.range[0] <= 0:
            raise ValueError("a range with `log` must begin above 0")
        return self


class Dimension(NamedTuple):
    name: str
    domain: Domain
    whole: bool  # it takes whole numbers only

    def suggest(self, trial: Any) -> Any:
        if self.domain.choice:  # by index, as Optuna takes only scalars
            return self.domain.choice[trial.suggest_categorical(self.name, range(len(self.domain.choice)))]
        suggest = trial.suggest_int if self.whole else trial.suggest_float
        return self._rounded(suggest(self.name, *self.extremes, log=self.domain.log))

    def coordinate(self, value: Any) -> Any:
        """What Optuna calls this value; None if it lies outside."""
        typed = as_written(str(value))
        if choice := self.domain.choice:
            return next((index for index, each in enumerate(choice) if as_written(str(each)) == typed), None)
        low, high = self.extremes
        return typed if isinstance(typed, int if self.whole else int | float) and low <= typed <= high else None

    @property
    def extremes(self) -> list[Any]:
        return self.domain.choice or [int(end) if self.whole else end for end in self.domain.range or ()]

    @property
    def middle(self) -> Any:
        if self.domain.choice:
            return self.domain.choice[0]
        low, high = self.extremes
        return self._rounded(math.sqrt(low * high) if self.domain.log else (low + high) / 2)

    def _rounded(self, value: float) -> float:
        low, high = self.extremes
        scale = min(value, high - low) if self.domain.log else high - low
        digits = None if self.whole else SIGNIFICANT_DIGITS - math.ceil(math.log10(scale))
        return min(high, max(low, round(value, digits)))


class SearchSpace(NamedTuple):
    """An algorithm to tune, and the values that its parameters may take."""

    variant: AlgorithmVariant
    dimensions: list[Dimension]
    default: Setting  # what is passed for the default setting; the algorithm's own defaults are left out
    usual: Setting  # what the parameters then are, as far as is known

    @property
    def labels(self) -> tuple[str, str]:
        return f"{self.variant.label} tuned", f"{self.variant.label} default"

    def at(self, setting: Setting) -> AlgorithmVariant:
        """The algorithm with this setting and its fixed parameters."""
        variant = self.variant
        fixed = {name: value for name, value in variant.values.items() if name not in variant.entry.to_tune}
        return replace(variant, values=fixed | setting, label=f"{variant.label} {setting_text(setting)}".strip())

    def corners(self) -> Iterator[Setting]:
        """A setting for each end of a range and each choice, to check that the algorithm accepts them."""
        middle = {each.name: each.middle for each in self.dimensions}
        return (middle | {each.name: value} for each in self.dimensions for value in each.extremes)


def setting_text(setting: Setting) -> str:
    return " ".join(f"{name}={shown(value)}" for name, value in setting.items())


def space_of(variant: AlgorithmVariant, problem: str) -> SearchSpace:
    own, floats = _function_parameters(variant.solver) if variant.solver else _own_parameters(variant, problem)
    space = SearchSpace(variant, [], {}, {})
    for name in variant.entry.to_tune:
        place, given = variant.place.document.place(*variant.place.path, "params", name), variant.values[name]
        domain = Domain.parse(given, lambda at, place=place: place.document.locate((*place.path, *at)))  # type: ignore[misc]
        if name == "weights" and not variant.solver:
            raise InputError("the weights are the objective, so they cannot be tuned; give one value", str(place))
        # [0, 1] means all between them where the algorithm takes fractions.
        numbers = [as_written(str(each)) for each in (*(given.get("range") or ()), domain.default, own.get(name))]
        whole = name not in floats and not any(isinstance(each, float) for each in numbers)
        if whole and domain.range == (0, 1) and variant.solver:
            notice(f"{place}: only 0 and 1 will be tried; for the numbers between them, write [0, 1.0]")
        space.dimensions.append(dimension := Dimension(name, domain, whole))
        if "default" in given:
            space.default[name] = domain.default
        elif name not in own and variant.solver:
            space.default[name] = dimension.middle
            notice(f"{place}: there is no `default`, so {dimension.middle} stands for it")
        space.usual[name] = space.default.get(name, own.get(name))
    return space


def _own_parameters(variant: AlgorithmVariant, problem: str) -> tuple[Setting, set[str]]:
    """The defaults of a built-in algorithm's parameters, and the names of those that are declared as floats."""
    fields = find_algorithm(problem, str(variant.entry.name), str(variant.place)).parameters.model_fields
    floats = {name for name, each in fields.items() if float in (each.annotation, *typing.get_args(each.annotation))}
    return {name: each.default for name, each in fields.items()}, floats


def _function_parameters(solver: OutsideSolver) -> tuple[Setting, set[str]]:
    """The defaults and the floats of an outside function, from its source. A default that is no literal is None."""
    defaults, floats = Setting(), set[str]()
    if solver.kind == PYTHON:
        file, name = solver.words
        with suppress(SyntaxError, ValueError, StopIteration):  # its runs will say what is wrong
            body = ast.parse(solver.path_of(file).read_bytes()).body
            signature = next(
                node.args for node in body[::-1] if isinstance(node, ast.FunctionDef) and node.name == name
            )
            pairs = [
                *zip(signature.args[::-1], signature.defaults[::-1], strict=False),
                *zip(signature.kwonlyargs, signature.kw_defaults, strict=True),
            ]
            defaults = {argument.arg: _literal(node) for argument, node in pairs if node}
            annotations = {each.arg: each.annotation for each in (*signature.args, *signature.kwonlyargs)}
            floats = {name for name, node in annotations.items() if node and "float" in ast.unparse(node)}
    return defaults, floats


def _literal(node: ast.expr) -> Any:
    try:
        return ast.literal_eval(node)
    except (ValueError, TypeError):
        return None
