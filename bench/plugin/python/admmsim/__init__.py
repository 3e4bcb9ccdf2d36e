"""Run the admmsim simulator, and give it methods, problems and measures of your own.

    result = admmsim.run(graph="ring", agents=8, loss=0.2)
    study = admmsim.sweep(vary={"loss": [0, 0.2]}, seeds=10, out="study")

The keywords are the program's flags. What method, problem and measure declare is there for
those calls, and for any command that is given the file: admmsim run --plugin mine.py
"""

from ._commands import load, run, save_plugin, sweep
from ._inbox import Inbox
from ._me import Me
from ._measure import measure
from ._method import Traits, method
from ._outgoing import Message, Outgoing
from ._parameters import Parameter, forget
from ._problem import problem
from ._program import Error, InputError, Note
from ._results import Result, Study
from ._rows import Holder
from ._wire import Array

__all__ = [
    "Array",
    "Error",
    "Holder",
    "Inbox",
    "InputError",
    "Me",
    "Message",
    "Note",
    "Outgoing",
    "Parameter",
    "Result",
    "Study",
    "Traits",
    "forget",
    "load",
    "measure",
    "method",
    "problem",
    "run",
    "save_plugin",
    "sweep",
]
