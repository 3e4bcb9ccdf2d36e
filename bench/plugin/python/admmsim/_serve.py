"""Serving the simulator's requests."""

from __future__ import annotations

import faulthandler
import gc
import json
import os
import signal
import struct
import sys
import traceback
from pathlib import Path
from time import monotonic

import numpy as np

from . import _random, _wire
from ._check import check_cost
from ._inbox import Inbox
from ._load import Loader
from ._me import Me
from ._measure import take_measure
from ._method import Agent
from ._outgoing import pack_outgoing
from ._parameters import declared, declared_in
from ._problem import OwnCost
from ._reads import Reads
from ._versions import describe_versions
from ._wire import (
    REAL,
    WORD,
    Connection,
    Fields,
    as_reals,
    as_vector,
    pack_bytes,
    pack_integer,
    pack_real,
    pack_text,
    pack_vector,
)

_OPENING = struct.Struct("<3q")  # of a request: its kind, the size of the rest, the agent
_OPENING_BYTES = _OPENING.size
_LONGEST_HOLD = 0.02  # seconds that replies wait for the rest of their batch


class Stopped(BaseException):
    """The simulator has waited long enough. The traceback shows where the time went."""


class Server:
    """Holds the agents of one run at a time, or else costs. It begins with the plug-in freshly loaded."""

    def __init__(self, connection: Connection, loader: Loader, reads: Reads) -> None:
        self._connection, self._loader, self._reads = connection, loader, reads
        self._agents: dict[int, tuple[Agent, Me]] = {}
        self._costs: dict[int, OwnCost] = {}
        self._begin_run()

    def _load(self) -> None:
        if not self._loaded:
            self._loader.load()
            self._begin_run()

    def _begin_run(self) -> None:
        self._loaded = True
        self._used_for = 0  # NEW_COST or MEASURE, once one of those has run since
        self._shared = _random.SharedGenerators([*self._loader.modules(), *(m.make for m in declared)])

    def _end_run(self) -> None:
        self._loaded = False
        self._agents.clear()
        self._loader.unload()
        gc.collect()
        self._reads.end_run()

    def serve(self, batch: bytearray) -> None:
        connection, unreported = self._connection, self._reads.unreported
        at, end = 0, len(batch)
        flush_at = monotonic() + _LONGEST_HOLD
        while at < end:
            kind, size, index = _OPENING.unpack_from(batch, at)
            at += _OPENING_BYTES
            try:
                if kind == _wire.STEP:  # nearly every request, so it is spared a call
                    agent, me = self._agents[index]
                    _random.current = me._streams
                    sent = agent.step(Inbox(batch, at))
                    body = _pack_estimate(agent, me) + pack_outgoing(sent, me.degree)
                    if me._halted:
                        body += pack_integer(1)
                elif kind == _wire.COST_GRADIENT:  # likewise
                    cost = self._costs[index]
                    _random.current = cost.streams
                    gradient = cost.gradient(np.ndarray(cost.dim, REAL, batch, at + WORD))
                    body = pack_integer(cost.dim) + gradient.tobytes()
                else:
                    body = self._answer(kind, index, Fields(batch, at))
                if self._shared.generators:
                    self._shared.check()
                if unreported:
                    self._report_reads()
                connection.reply(_wire.DONE, body)
            except BaseException as error:  # sys.exit() too
                self._report_reads()
                connection.reply(_wire.FAILED, pack_text(_describe(error)))
                connection.flush()
                if isinstance(error, Stopped):
                    raise
            at += size - WORD  # the size counts the agent's number
            if monotonic() > flush_at:
                connection.flush()
                flush_at = monotonic() + _LONGEST_HOLD
        connection.flush()

    def _report_reads(self) -> None:
        while self._reads.unreported:
            self._connection.reply(_wire.READS, pack_bytes(os.fsencode(self._reads.unreported.pop())))

    def _answer(self, kind: int, index: int, fields: Fields) -> bytes:
        if kind == _wire.CREATE:
            return self._create(index, fields)
        if kind == _wire.EXPOSE:
            agent, me = self._agents[index]
            _random.current = me._streams
            return _pack_exposed(agent)
        if kind == _wire.NEW_COST:
            return self._create_cost(index, fields)
        if kind in (_wire.COST_VALUE, _wire.COST_HESSIAN, _wire.COST_PROX):
            return _evaluate(self._costs[index], kind, fields)
        if kind == _wire.MEASURE:
            if self._used_for == _wire.NEW_COST:  # whose traces may be those of another run's problem
                self._end_run()
            self._load()
            self._used_for = kind
            self._reads.end_run()  # so that what it reads is recorded for it, whoever else does
            _random.leave_agent()
            return pack_real(take_measure(index, fields))
        if kind == _wire.FORGET:
            for number in fields.integers():
                self._costs.pop(number, None)
            if self._used_for:  # a new problem follows, for which the plug-in is loaded afresh
                self._end_run()
            return b""
        self._end_run()
        return b""

    def _create_cost(self, number: int, fields: Fields) -> bytes:
        self._load()
        self._used_for = _wire.NEW_COST
        np.seterr(all="ignore")  # a search for a minimum tries points at which a steep cost overflows
        cost = self._costs[number] = OwnCost(fields)
        check_cost(cost)
        linear = bool(getattr(cost.user, "linear", False))
        curvature = as_vector(getattr(cost.user, "curvature", (0, 0)), 2, "self.curvature")
        counts = (cost.dim, cost.convex, linear, True, cost.has_prox)
        return b"".join(map(pack_integer, counts)) + curvature.tobytes()

    def _create(self, index: int, fields: Fields) -> bytes:
        self._load()
        method = declared_in("methods")[fields.integer()]
        me = Me(self._connection, index, fields)
        _random.current = me._streams
        agent = method.make(me, **method.read_arguments(fields))
        if not callable(agent.step):
            raise TypeError("self.step hides the method step; keep that value under another name")
        self._agents[index] = agent, me
        return _pack_estimate(agent, me)


def _evaluate(cost: OwnCost, kind: int, fields: Fields) -> bytes:
    _random.current = cost.streams
    x = fields.vector()
    if kind == _wire.COST_VALUE:
        return pack_real(cost.value(x))
    return pack_vector(cost.hessian(x) if kind == _wire.COST_HESSIAN else cost.prox(x, fields.real()))


def _pack_estimate(agent: Agent, me: Me) -> bytes:
    try:
        x = agent.x
    except AttributeError:
        raise AttributeError("an agent needs self.x, which is its estimate") from None
    return pack_integer(me.dim) + as_vector(x, me.dim, "the estimate self.x").tobytes()


def _pack_exposed(agent: object) -> bytes:
    exposed = agent.expose() if hasattr(agent, "expose") else {}
    if not isinstance(exposed, dict):
        raise TypeError(f"expose must return a dict of numbers, and returned {exposed!r:.80}")
    pairs = [
        pack_text("_".join(map(str, (name, *position)))) + pack_real(number)
        for name, value in exposed.items()
        for position, number in np.ndenumerate(as_reals(value, f"the exposed {name}"))
    ]
    return pack_integer(len(pairs)) + b"".join(pairs)


def _describe(error: BaseException) -> str:
    """One line that says what happened, and then the traceback through the user's code."""
    report = traceback.TracebackException.from_exception(error)
    own_folder = os.path.dirname(__file__)
    report.stack[:] = [frame for frame in report.stack if not frame.filename.startswith(own_folder)]
    summary = f"{type(error).__name__}: {error}".partition("\n")[0].removesuffix(": ")
    if isinstance(error, Stopped):
        return "\n".join([summary, "".join(report.stack.format())])
    if report.stack or isinstance(error, SyntaxError) or report.__cause__:
        return "\n".join([summary, "".join(report.format())])
    return str(error)


def _stop(*_: object) -> None:
    raise Stopped


def main(path: str) -> None:
    # The protocol gets pipes of its own, so that print and input cannot touch it.
    source, sink = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    sys.stdout = sys.stderr
    faulthandler.enable()
    signal.signal(signal.SIGTERM, _stop)
    _random.redirect_global_generators()

    reads = Reads()
    loader = Loader(Path(path).resolve(), reads)
    try:
        loader.load()
        if not declared:
            raise ValueError('it declares no method; put @admmsim.method("name") above a class')
        catalogues = ("methods", "problems", "measures")
        entries = {name: [d.describe() for d in declared_in(name)] for name in catalogues}
        identity = {"files": loader.take_files(), "versions": describe_versions()}
        greeting = json.dumps({"protocol": _wire.PROTOCOL, **entries, **identity})
    except BaseException as error:
        greeting = json.dumps({"protocol": _wire.PROTOCOL, "error": _describe(error)})
    gc.freeze()  # so that collecting after each run need not look at all the libraries

    connection = Connection(source, sink)
    try:
        sink.write(greeting.encode() + b"\n")
        sink.flush()
        server = Server(connection, loader, reads)
        while True:
            server.serve(connection.receive())
    except Stopped:
        sink.close()
        source.read()  # the answer to a question that was cut short may still come
    except (EOFError, BrokenPipeError):
        pass
