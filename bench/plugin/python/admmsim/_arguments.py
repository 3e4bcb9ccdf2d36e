"""Turning keywords into flags, and graphs and tables into files."""

from __future__ import annotations

import hashlib
import html
import numbers
import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from ._parameters import declared


class Arguments:
    """A command line, with the files that were written for it."""

    def __init__(self, folder: Path) -> None:
        self.words: list[str] = []
        self._folder = folder
        self._created: list[Path] = []  # files and folders, each after those that it lies in

    def add_flags(self, flags: Mapping[str, Any]) -> None:
        for keyword, value in flags.items():
            name = keyword.replace("_", "-")
            if name == "vary" and isinstance(value, Mapping):
                self.words += [f"--vary={key}={self._axis(key, values)}" for key, values in value.items()]
            elif value is not None:
                self.words += [f"--{name}={self._text(keyword, one)}" for one in _each(value)]
        if _is_table(flags.get("data")) and flags.get("header") is None:
            self.words.append("--header=yes")  # though the headings be numbers

    def _axis(self, key: str, values: Any) -> str:
        if isinstance(values, str):
            return values  # as on the command line, such as 0..0.4+0.1
        return "".join(("none" if one is None else self._text(key, one)) + ";" for one in _each(values))

    def _text(self, keyword: str, value: Any) -> str:
        if isinstance(value, (bool, np.bool_)):
            return str(value).lower()
        if isinstance(value, (str, numbers.Real)):
            return str(value)
        if isinstance(value, os.PathLike):
            return os.fsdecode(value)
        if _is_table(value):
            return self.write(keyword, ".csv", value.to_csv(index=False))
        if _is_graph(value):
            return self.write(keyword, ".graphml", _graphml(value))
        for declaration in reversed(declared):
            if declaration.make is value:
                return declaration.name
        kinds = "text, a number, a path, a DataFrame, a networkx graph or a list of such"
        raise TypeError(f"{keyword} takes {kinds}, and is given a {type(value).__name__}")

    def write(self, stem: str, suffix: str, text: str) -> str:
        """Name a file by its contents, so that a study knows it again."""
        contents = text.encode()
        path = self._folder / f"{stem}-{hashlib.sha256(contents).hexdigest()[:12]}{suffix}"
        self._created += [new for new in (*reversed(path.parents), path) if not new.exists()]
        self._folder.mkdir(parents=True, exist_ok=True)
        if not path.exists() or path.read_bytes() != contents:
            path.write_bytes(contents)
        return str(path)

    def remove_files(self) -> None:
        for path in reversed(self._created):
            with suppress(OSError):  # a folder in which the program has saved something
                path.rmdir() if path.is_dir() else path.unlink()


def _is_table(value: object) -> bool:
    return hasattr(value, "to_csv") and hasattr(value, "columns")


def _is_graph(value: object) -> bool:
    return hasattr(value, "edges") and hasattr(value, "is_directed")


def _each(value: Any) -> list[Any]:
    single = isinstance(value, (str, Mapping)) or _is_table(value) or _is_graph(value)
    if single or not isinstance(value, Iterable) or getattr(value, "ndim", 1) != 1:
        return [value]
    return sorted(value, key=str) if isinstance(value, (set, frozenset)) else list(value)


def _graphml(graph: Any) -> str:
    """The nodes and edges alone: networkx's own writer refuses many attributes, such as positions."""
    names = {node: html.escape(str(node)) for node in graph.nodes}
    if len(set(names.values())) < len(names):
        raise ValueError("two nodes of the graph have the same name as text, as 1 and '1' do; rename one")
    return "\n".join(
        [
            '<?xml version="1.0" encoding="UTF-8"?>',
            '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">',
            f'<graph edgedefault="{"directed" if graph.is_directed() else "undirected"}">',
            *(f'<node id="{name}"/>' for name in names.values()),
            *(f'<edge source="{names[a]}" target="{names[b]}"/>' for a, b in graph.edges()),
            "</graph></graphml>\n",
        ]
    )
