"""The protocol's bytes. Every field is made of little-endian words of 8 bytes."""

from __future__ import annotations

import struct
from io import BufferedIOBase

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]

PROTOCOL = 1
WORD = 8
REAL = np.dtype(np.float64)
INTEGER = np.dtype(np.int64)

# The kinds of request, of reply and of question.
CREATE, STEP, EXPOSE, END = 1, 2, 3, 4
NEW_COST, COST_VALUE, COST_GRADIENT, COST_HESSIAN, COST_PROX, FORGET, MEASURE = 5, 6, 7, 8, 9, 10, 11
DONE, FAILED = 1, 2
GRADIENT, PROX, VALUE, SHRINK, CURVATURE, FORMULA = 3, 4, 5, 6, 7, 8
READS, ROWS = 9, 10

pack_integer = struct.Struct("<q").pack
pack_real = struct.Struct("<d").pack
pack_two_integers = struct.Struct("<2q").pack


def as_reals(value: ArrayLike, what: str) -> Array:
    """Convert to an array of floats, and refuse what would lose its meaning."""
    try:
        array = np.asarray(value)
    except ValueError as error:
        raise TypeError(f"{what} must be an array of real numbers: {error}") from None
    if array.dtype.kind not in "fiub":
        raise TypeError(f"{what} must be real numbers, and is {value!r:.80}")
    return array.astype(REAL, copy=False)


def as_vector(value: ArrayLike, dim: int, what: str) -> Array:
    """Convert to a vector of dim floats."""
    if type(value) is not np.ndarray or value.dtype is not REAL:
        value = as_reals(value, what)
    if value.shape != (dim,):
        raise ValueError(f"{what} must have the shape ({dim},), and has {value.shape}")
    return value


def pack_vector(vector: Array) -> bytes:
    return pack_integer(vector.size) + vector.tobytes()


def pack_text(text: str) -> bytes:
    return pack_bytes(text.encode(errors="replace"))


def pack_bytes(encoded: bytes) -> bytes:
    return pack_integer(len(encoded)) + encoded + bytes(-len(encoded) % WORD)


class Fields:
    """Reads fields one after another."""

    def __init__(self, data: bytearray, at: int = 0) -> None:
        self._data, self._at = data, at

    def _take(self, count: int) -> bytearray:
        start = self._at
        self._at += count + -count % WORD
        return self._data[start : start + count]

    def integer(self) -> int:
        return int.from_bytes(self._take(WORD), "little", signed=True)

    def real(self) -> float:
        return float(struct.unpack("<d", self._take(WORD))[0])

    def vector(self) -> Array:
        return np.frombuffer(self._take(WORD * self.integer()), REAL)

    def integers(self) -> list[int]:
        return [self.integer() for _ in range(self.integer())]

    def text(self) -> str:
        return self._take(self.integer()).decode(errors="replace")


class Connection:
    """The pipes from and to the simulator."""

    def __init__(self, source: BufferedIOBase, sink: BufferedIOBase) -> None:
        self._source, self._sink = source, sink
        self._unsent: list[bytes] = []

    def receive(self) -> bytearray:
        """Wait for a batch of requests, or for the answer to a question."""
        size = int.from_bytes(self._source.read(WORD), "little")
        data = bytearray(size)
        if size == 0 or self._source.readinto(data) < size:
            raise EOFError("the simulator has ended")
        return data

    def reply(self, kind: int, body: bytes) -> None:
        self._unsent.append(pack_two_integers(kind, len(body)) + body)

    def flush(self) -> None:
        data = b"".join(self._unsent)
        self._unsent.clear()
        self._sink.write(data)
        self._sink.flush()

    def ask(self, kind: int, body: bytes = b"") -> Fields:
        """Ask about the cost of the agent whose request is being served."""
        self.reply(kind, body)
        self.flush()
        return Fields(self.receive())
