"""What methods, problems and measures have in common: a name, and parameters."""

from __future__ import annotations

import numbers
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

from ._wire import Fields


@dataclass(frozen=True)
class Parameter:
    """A parameter with more to say than its default, which also gives its type."""

    default: float | str
    help: str = ""
    positive: bool = False
    choices: Sequence[str] = ()  # the words allowed
    tune: bool = False  # tune searches it; the first such is the penalty


def as_parameters(given: dict[str, float | str | Parameter]) -> dict[str, Parameter]:
    return {name: p if isinstance(p, Parameter) else Parameter(p) for name, p in given.items()}


def _kind(name: str, default: object) -> str:
    kinds = {bool: "boolean", numbers.Integral: "integer", numbers.Real: "real", str: "text"}
    for python_type, kind in kinds.items():
        if isinstance(default, python_type):
            return kind
    raise TypeError(f"the default of {name} must be a number, a bool or a str, and is {default!r}")


@dataclass(frozen=True)
class Declaration:
    """A user's class or function under its name."""

    catalogue: ClassVar[str]  # its key in the greeting

    name: str
    make: Callable[..., Any]
    parameters: dict[str, Parameter]

    def kind(self, name: str) -> str:
        parameter = self.parameters[name]
        kind = _kind(name, parameter.default)
        return "real" if kind == "integer" and parameter.tune else kind

    def describe(self) -> dict[str, object]:
        """Its entry in the greeting."""
        parameters = [
            {
                "name": name,
                "type": self.kind(name),
                "default": str(p.default),
                "help": p.help,
                "positive": p.positive,
                "choices": p.choices,
                "tune": p.tune,
            }
            for name, p in self.parameters.items()
        ]
        summary = (self.make.__doc__ or "").strip().partition("\n")[0]
        return {"name": self.name, "help": summary, "parameters": parameters}

    def read_arguments(self, fields: Fields) -> dict[str, float | str]:
        readers: dict[str, Callable[[], float | str]] = {
            "boolean": lambda: bool(fields.integer()),
            "integer": fields.integer,
            "real": fields.real,
            "text": fields.text,
        }
        return {name: readers[self.kind(name)]() for name in self.parameters}


declared: list[Declaration] = []


def declared_in(catalogue: str) -> list[Declaration]:
    return [d for d in declared if d.catalogue == catalogue]


def forget(name: str, /) -> None:
    """Take back what has been declared under a name, such as a measure that no run should have."""
    if not any(d.name == name for d in declared):
        raise ValueError(f"nothing named {name!r} has been declared")
    declared[:] = [d for d in declared if d.name != name]


def check_name(name: object, decorator: str) -> None:
    if not isinstance(name, str):
        raise TypeError(f'a {decorator} needs a name, as in @admmsim.{decorator}("mine")')
