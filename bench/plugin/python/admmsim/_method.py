"""Declaring a method."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from typing import Protocol, TypeVar

from ._inbox import Inbox
from ._outgoing import Outgoing
from ._parameters import Declaration, Parameter, as_parameters, check_name, declared
from ._wire import Array


class Agent(Protocol):
    """An object of a user's class."""

    x: Array

    def step(self, inbox: Inbox) -> Outgoing: ...


@dataclass(frozen=True)
class Traits:
    """What the simulator should know about a method."""

    schedulers: Sequence[str] = ()  # that it runs under, its own first; by default all
    problem: str = ""  # that it runs by default; least-squares if empty
    credit: str = ""  # authors and year
    on_loss: str = ""  # what it does when a message is lost, in words
    exact: bool = False  # it reaches the optimum under loss, which stress then requires
    fragile: Sequence[str] = ()  # of lateness, absence, amnesia, damage and giving up
    directed: bool = False  # it runs on one-way links
    hub: bool = False  # it runs on a star, around one more agent, which holds no data


@dataclass(frozen=True)
class Method(Declaration):
    catalogue = "methods"

    traits: Traits

    def penalty(self) -> str:
        """The first parameter marked with tune, or else the first positive float."""
        marked = [name for name, p in self.parameters.items() if p.tune]
        positive = [
            name for name, p in self.parameters.items() if isinstance(p.default, float) and p.default > 0
        ]
        return next(iter(marked + positive), "")

    def describe(self) -> dict[str, object]:
        own = {"penalty": self.penalty(), "exposes": hasattr(self.make, "expose")}
        return {**super().describe(), **own, **asdict(self.traits)}


Class = TypeVar("Class", bound=type)


def method(
    name: str, traits: Traits | None = None, /, **parameters: float | str | Parameter
) -> Callable[[Class], Class]:
    """Make a class a method that --algorithm can name.

    The keywords are its parameters with their defaults. Each agent is made by
    Class(me, **parameters), keeps its estimate in x, and has a method step(inbox). It may
    have a method expose(), which returns a dict of numbers for run --per-agent.
    """
    check_name(name, "method")
    if traits is not None and not isinstance(traits, Traits):
        raise TypeError("after the name come admmsim.Traits(...) or parameters such as step=0.1")

    def declare(cls: Class) -> Class:
        if not callable(getattr(cls, "step", None)):
            raise TypeError(f"{cls.__name__} needs a method step(self, inbox)")
        declared.append(Method(name, cls, as_parameters(parameters), traits or Traits()))
        return cls

    return declare
