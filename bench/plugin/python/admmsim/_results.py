"""What a run and a sweep give."""

from __future__ import annotations

import csv
import html
import io
import math
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from pandas import DataFrame

_CURVE_POINTS = 1000  # at most, about


def _table(contents: bytes) -> DataFrame:
    try:
        import pandas
    except ModuleNotFoundError:
        raise ModuleNotFoundError("the tables are DataFrames, and need pandas: pip install pandas") from None
    return pandas.read_csv(
        io.BytesIO(contents), float_precision="round_trip", keep_default_na=False, na_values=["", "NaN"]
    )


class Result:
    """How a run ended. Each field of the program's JSON is an attribute, such as status or solution."""

    def __init__(self, fields: dict[str, Any], trace: bytes) -> None:
        self.json = fields
        self._trace = trace
        vars(self).update({"measures": {}, "cause": "", "advice": "", **fields})

    if TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any: ...

    @cached_property
    def trace(self) -> DataFrame:
        """A row for each round."""
        return _table(self._trace)

    def __repr__(self) -> str:
        figures = {"error": self.error, **self.measures}
        listed = ", ".join(f"{name} {math.nan if x is None else x:.3g}" for name, x in figures.items())
        lines = [f"{self.status} after {self.rounds} rounds: {listed}", self.cause, self.advice]
        return "\n".join(filter(None, lines))

    def _repr_html_(self) -> str:
        return "".join(f"<p>{html.escape(line)}</p>" for line in repr(self).splitlines()) + self._curve()

    def _curve(self) -> str:
        """The error by round, on a logarithmic scale."""
        rows = csv.DictReader(io.StringIO(self._trace.decode()))
        errors = [(int(row["round"]), float(row["error"] or "nan")) for row in rows]
        points = [(at, math.log10(error)) for at, error in errors if 0 < error < math.inf]
        if len(points) < 2:
            return ""
        low, high = math.floor(min(y for _, y in points)), math.floor(max(y for _, y in points)) + 1
        last = points[-1][0]

        def height(y: float) -> float:
            return round(10 + 180 * (high - y) / (high - low), 1)

        shown = [*points[:: 1 + len(points) // _CURVE_POINTS], points[-1]]
        line = " ".join(f"{50 + 400 * at / last:.1f},{height(y)}" for at, y in shown)
        grid = "".join(
            f'<path d="M50 {height(y)}h400" stroke="currentColor" opacity="0.2"/>'
            f'<text x="44" y="{height(y) + 4}" text-anchor="end">1e{y}</text>'
            for y in range(high, low - 1, -math.ceil((high - low) / 8))
        )
        return (
            '<svg width="480" height="216" font-size="12" fill="currentColor" text-anchor="middle">'
            f'{grid}<polyline points="{line}" fill="none" stroke="#0072b2" stroke-width="2"/>'
            '<text x="50" y="208">0</text><text x="250" y="208">error by round</text>'
            f'<text x="450" y="208">{last}</text></svg>'
        )


class Study:
    """The tables of a sweep, as they were when it was loaded."""

    def __init__(self, folder: Path) -> None:
        files = [folder / name for name in ("runs.csv", "summary.csv", "curves.csv")]
        self._contents = {file.name: file.read_bytes() for file in files if file.is_file()}

    def _read(self, name: str) -> DataFrame:
        if name not in self._contents:
            raise FileNotFoundError(f"the study has no {name} yet; run the same sweep again to complete it")
        return _table(self._contents[name])

    @cached_property
    def runs(self) -> DataFrame:
        """A row for each run."""
        return self._read("runs.csv")

    @cached_property
    def summary(self) -> DataFrame:
        """A row for each point of the grid, with the quartiles over its seeds."""
        return self._read("summary.csv")

    @cached_property
    def curves(self) -> DataFrame:
        """A row for each run and recorded round."""
        return self._read("curves.csv")

    def _repr_html_(self) -> str:
        return str((self.summary if "summary.csv" in self._contents else self.runs).to_html(max_rows=60))
