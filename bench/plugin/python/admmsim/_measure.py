"""Declaring a measure, and taking it."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

from ._parameters import Declaration, check_name, declared, declared_in
from ._problem import as_number, blame
from ._wire import Array, Fields

Function = TypeVar("Function", bound=Callable[[Array], float])


class Measure(Declaration):
    catalogue = "measures"


def measure(name: str, /) -> Callable[[Function], Function]:
    """Make a function a measure of every run. It gets a row for each agent, and returns a number."""
    check_name(name, "measure")

    def declare(function: Function) -> Function:
        declared.append(Measure(name, function, {}))
        return function

    return declare


def take_measure(number: int, fields: Fields) -> float:
    function = declared_in("measures")[number].make
    agents = fields.integer()
    value = function(fields.vector().reshape(agents, -1))
    try:
        return as_number(value, "a measure")
    except (TypeError, ValueError) as error:
        raise blame(function, error) from None
