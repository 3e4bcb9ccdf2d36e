"""Making again, in a plug-in's process, what _ship has written."""

from __future__ import annotations

import base64
import builtins
import functools
import linecache
import marshal
import pickle
import sys
from collections.abc import Callable
from types import CellType, CodeType, FunctionType
from typing import Any

from ._own import MODULE
from ._parameters import declared


def restore(python: str, contents: bytes) -> None:
    if python != sys.implementation.cache_tag:
        raise ValueError(f"it was written for {python}; name that Python in $ADMMSIM_PYTHON")
    declared[:] = pickle.loads(base64.b64decode(contents))  # in place of what its imports declare


def code(bare: bytes, constants: tuple[Any, ...], lines: dict[int, str]) -> CodeType:
    made: CodeType = marshal.loads(bare).replace(co_consts=constants)
    cache: dict[str, Any] = linecache.cache  # where a traceback finds its lines
    known = cache.setdefault(made.co_filename, (0, None, [], made.co_filename))[2]
    known += ["\n"] * (max(lines, default=0) - len(known))
    for number, line in lines.items():
        known[number - 1] = line
    return made


def function(body: CodeType, namespace: dict[str, Any] | None, cells: Any) -> FunctionType:
    namespace = vars(sys.modules[MODULE]) if namespace is None else namespace
    namespace.setdefault("__builtins__", builtins)
    namespace.setdefault("__name__", MODULE)
    return FunctionType(body, namespace, closure=cells)


def fill(made: FunctionType, state: tuple[Any, ...]) -> None:
    _modules, variables, attributes = state
    made.__globals__.update(variables)
    set_members(made, attributes)


def set_members(made: object, members: dict[str, Any]) -> None:
    for name, member in members.items():
        setattr(made, name, member)


def cell() -> CellType:
    return CellType()


def fill_cell(made: CellType, state: tuple[Any]) -> None:
    made.cell_contents = state[0]


def cached(wrapped: Callable[..., Any], parameters: dict[str, Any]) -> object:
    return functools.lru_cache(**parameters)(wrapped)
