"""Writing what a script or a notebook has declared as a plug-in.

Running the script again would repeat all that it does, and a notebook's cells may be gone. So
the declarations are pickled, with the code of each function and class that no module has, and the
global variables that these use. The same definitions give the same bytes, by which a study knows them.
"""

from __future__ import annotations

import abc
import base64
import dataclasses
import dis
import functools
import importlib
import io
import linecache
import marshal
import os
import pickle
import sys
from collections.abc import Iterator
from types import CellType, CodeType, FunctionType, MappingProxyType, ModuleType
from typing import Any

from . import _restore
from ._parameters import Declaration

HEADING = "# A plug-in that the package admmsim has written, of what a script or a notebook declared.\n"

_CACHED = type(functools.cache(abs))
_MADE_WITH_A_CLASS = {"__dict__", "__weakref__", "__slots__", "__slotnames__", "_abc_impl"}
_ANNOTATIONS = {"__annotations__", "__annotate_func__", "__annotations_cache__"}  # which have done their work
_FUNCTION_ATTRIBUTES = ("__defaults__", "__kwdefaults__", "__dict__", "__qualname__", "__doc__")


def write_plugin(declarations: list[Declaration]) -> str:
    contents = io.BytesIO()
    pickler = _Pickler(contents)
    try:
        pickler.dump(declarations)
    except (pickle.PicklingError, TypeError) as error:
        user = f"{pickler.variables[-1]}, which" if pickler.variables else "something that"
        raise TypeError(
            f"what you have declared uses {user} cannot be sent to the simulator's process ({error}); "
            "make it where it is used, or in a module that you import"
        ) from None
    names = "".join(map(name_line, declarations))
    call = f"restore({sys.implementation.cache_tag!r}, {base64.b64encode(contents.getvalue())!r})"
    return f"{HEADING}{names}from admmsim._restore import restore\n\n{call}\n"


def name_line(declaration: Declaration) -> str:
    return f"# {declaration.catalogue}: {declaration.name!r}\n"


def saved_names(path: str) -> list[str]:
    """The name_line of all that a file holds, if write_plugin has written it."""
    if not os.path.isfile(path):
        return []
    with open(path, encoding="utf-8", errors="replace") as file:
        return [line for line in file if line.startswith("#")] if file.read(len(HEADING)) == HEADING else []


@dataclasses.dataclass
class _Variable:
    """A global variable, so that an error can name it."""

    name: str
    value: object

    def __reduce__(self) -> tuple[Any, ...]:
        return tuple, ([self.name, self.value],)


class _Pickler(pickle._Pickler):  # the one in C lets nobody change how sets and texts are written
    def __init__(self, file: io.BytesIO) -> None:
        super().__init__(file, protocol=4)
        self.variables: list[str] = []  # that are being written
        self._namespaces: dict[int, dict[str, Any]] = {}
        self._labels: dict[str, str] = {}  # by file

    def memoize(self, value: object) -> None:
        if not isinstance(value, (str, bytes)):  # whether equal ones are one object varies
            super().memoize(value)  # type: ignore[misc]

    def save(self, value: object, *more: Any) -> None:
        if isinstance(value, _Variable):
            self.variables.append(value.name)
        super().save(value, *more)  # type: ignore[misc]
        if isinstance(value, _Variable):
            self.variables.pop()

    def save_global(self, value: object, name: str | None = None) -> None:
        if getattr(value, "__module__", None) == "__main__":
            raise TypeError(f"only the name of this {type(value).__name__} can be pickled")
        super().save_global(value, name)  # type: ignore[misc]

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, FunctionType) and not _is_importable(value):
            return self._function(value)
        if isinstance(value, type) and not _is_importable(value):
            return _class(value)
        if isinstance(value, CodeType):
            return self._code(value)
        if isinstance(value, _CACHED) and not _is_importable(value):
            return _restore.cached, (value.__wrapped__, value.cache_parameters())
        return _standard(value)

    def _function(self, function: FunctionType) -> tuple[Any, ...]:
        code, known = function.__code__, function.__globals__
        self._labels.setdefault(code.co_filename, _label(function))
        uses = sorted(set(_global_uses(code)))
        variables = [_Variable(name, known[name]) for name in sorted({use[0] for use in uses} & known.keys())]
        modules = [module for use in uses for module in _modules_along(known.get(use[0]), use[1:])]
        attributes = {name: getattr(function, name) for name in _FUNCTION_ATTRIBUTES}
        namespace = (
            None if known.get("__name__") == "__main__" else self._namespaces.setdefault(id(known), {})
        )
        state = (modules, variables, attributes)
        return _restore.function, (code, namespace, function.__closure__), state, None, None, _restore.fill

    def _code(self, code: CodeType) -> tuple[Any, ...]:
        numbers = {number for _, number in dis.findlinestarts(code) if number}
        lines = {number: linecache.getline(code.co_filename, number) for number in sorted(numbers)}
        bare = code.replace(co_consts=(), co_filename=self._labels.get(code.co_filename, code.co_filename))
        return _restore.code, (
            marshal.dumps(bare, 2),
            code.co_consts,
            lines,
        )  # later versions mark what is shared


def _is_importable(value: Any) -> bool:
    if value.__module__ == "builtins":
        return True
    found = None if value.__module__ == "__main__" else sys.modules.get(value.__module__)
    for name in value.__qualname__.split("."):
        found = getattr(found, name, None)
    return found is value


def _label(function: FunctionType) -> str:
    """What a traceback calls a function's file. A folder or a kernel's number would not stay the same."""
    file = function.__code__.co_filename
    if "ipykernel" in file or file.startswith("<ipython"):
        return f"<the cell of {function.__qualname__.partition('.')[0]}>"
    return os.path.basename(file)


def _global_uses(code: CodeType) -> Iterator[tuple[str, ...]]:
    """The global names that the code reads, each with the attributes that follow it."""
    use: tuple[str, ...] = ()
    for instruction in dis.get_instructions(code):
        if instruction.opname in ("LOAD_GLOBAL", "LOAD_NAME"):
            use = (instruction.argval,)
        elif use and instruction.opname in ("LOAD_ATTR", "LOAD_METHOD"):
            use = (*use, instruction.argval)
        elif instruction.opname != "EXTENDED_ARG":
            use = ()
        if use:
            yield use
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _global_uses(constant)


def _modules_along(value: object, attributes: tuple[str, ...]) -> Iterator[ModuleType]:
    """The parts of a package that must be imported too, as for scipy.special.expit."""
    for name in attributes:
        value = getattr(value, name, None) if isinstance(value, ModuleType) else None
        if isinstance(value, ModuleType):
            yield value


def _class(cls: type) -> tuple[Any, ...]:
    if type(cls) not in (type, abc.ABCMeta):
        raise TypeError(f"{cls.__name__} is a class of the kind {type(cls).__name__}")
    slots = vars(cls).get("__slots__")
    first = {"__qualname__": cls.__qualname__, **({} if slots is None else {"__slots__": slots})}
    made = _MADE_WITH_A_CLASS | _ANNOTATIONS | set([slots] if isinstance(slots, str) else slots or ())
    members = {name: member for name, member in vars(cls).items() if name not in made}
    return type(cls), (cls.__name__, cls.__bases__, first), members, None, None, _restore.set_members


def _standard(value: Any) -> Any:
    """The standard library's objects that pickle refuses, or writes in a varying order."""
    if type(value) in (set, frozenset):
        return type(value), (sorted(value, key=repr),)
    if isinstance(value, ModuleType):
        return importlib.import_module, (value.__name__,)
    if isinstance(value, CellType):
        return _restore.cell, (), (value.cell_contents,), None, None, _restore.fill_cell
    if type(value) in (staticmethod, classmethod):
        return type(value), (value.__func__,)
    if type(value) is property:
        return property, (value.fget, value.fset, value.fdel)
    if type(value) is functools.cached_property:
        return functools.cached_property, (value.func,), {"attrname": value.attrname}
    if isinstance(value, MappingProxyType):
        return dict, (dict(value),)
    if type(value).__module__ == "dataclasses":  # which knows its markers, such as MISSING, by identity
        for name, marker in vars(dataclasses).items():
            if marker is value:
                return getattr, (dataclasses, name)
    return NotImplemented
