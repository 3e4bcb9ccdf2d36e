"""Tests of the Python package against the program on the PATH. python_test.go runs each class."""

import dataclasses
import functools
import json
import os
import signal
import subprocess
import sys
import tempfile
import textwrap
import time
import unittest
import warnings
from collections import namedtuple
from pathlib import Path
from unittest import mock

import networkx as nx
import numpy as np
import pandas as pd
import scipy.optimize
import scipy.special

import admmsim
from admmsim._parameters import declared

SMALL = {"graph": "ring", "agents": 4}


class Case(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        os.chdir(folder.name)
        declared.clear()
        warnings.simplefilter("ignore", admmsim.Note)


class Squares:
    def __init__(self, me):
        self.a, self.b, self.dim = me.features, me.targets, me.features.shape[1]

    def value(self, x):
        return np.sum((self.a @ x - self.b) ** 2) / 2

    def gradient(self, x):
        return self.a.T @ (self.a @ x - self.b)


class SquaresWithProx(Squares):
    def hessian(self, x):
        return self.a.T @ self.a

    def prox(self, v, w):
        return np.linalg.solve(self.a.T @ self.a + w * np.eye(self.dim), self.a.T @ self.b - v)


def random_table(rows=40):
    random = np.random.default_rng(0)
    table = pd.DataFrame(random.normal(2, 1, (rows, 2)), columns=["u", "v"])
    table["count"] = random.poisson(
        np.exp(5 + 0.5 * table.u - 0.3 * table.v)
    )  # Newton's first step overflows
    return table


class Commands(Case):
    def test_run_gives_what_the_command_does(self):
        result = admmsim.run(**SMALL, loss=0.2)
        command = "admmsim run --graph ring --agents 4 --loss 0.2 --json"
        want = json.loads(subprocess.check_output(command.split()))
        self.assertEqual((result.rounds, result.solution), (want["rounds"], want["solution"]))
        self.assertEqual(
            (len(result.trace), result.trace.error.iloc[-1]), (want["rounds"] + 1, want["error"])
        )
        self.assertRegex(result._repr_html_(), "converged after.*<polyline")

    def test_graphs_and_tables(self):
        table, graph = random_table(), nx.relabel_nodes(nx.grid_2d_graph(2, 2), {(0, 0): 'a "<b>'})
        result = admmsim.run(graph=graph, data=table, target="count", estimates=True, out="out")
        want = np.linalg.lstsq(np.c_[table.u, table.v, np.ones(len(table))], table["count"], rcond=None)[0]
        np.testing.assert_allclose(result.optimum, want, rtol=1e-9)
        self.assertEqual((set(result.estimates), result.edges), (set(map(str, graph)), 4))
        self.assertEqual(admmsim.load("out").solution, admmsim.run("out/result.json").solution)

    def test_errors_and_notes(self):
        with self.assertRaisesRegex(admmsim.InputError, "did you mean 20%"):
            admmsim.run(loss=20, data=random_table(), out="out")
        self.assertEqual(os.listdir(), [])
        with self.assertRaisesRegex(admmsim.InputError, "did you mean --agents"):
            admmsim.run(agent=4)
        with self.assertWarnsRegex(admmsim.Note, "constant column") as caught:
            admmsim.run(**SMALL, data=random_table().assign(w=1), target="count")
        self.assertEqual(caught.filename, __file__)

    def test_a_missing_program_or_another_version(self):
        for program, complaint in ("nowhere", "no program"), ("true", "another version"):
            patch = mock.patch.dict(os.environ, ADMMSIM=program)
            with patch, self.assertRaisesRegex(admmsim.Error, complaint + ".*go install"):
                admmsim.run()
        patch = mock.patch("admmsim._program._version", lambda: "other")
        with patch, self.assertRaisesRegex(admmsim.Error, "another version"):
            admmsim.run(out="out")
        self.assertEqual(os.listdir(), [])

    def test_a_study_on_a_table_grows(self):
        vary = {"loss": [0, 0.2], "algorithm": ["mb-adm:on-loss=wave,alpha=0.5", "auto-admm"]}
        for seeds in 1, 2:
            study = admmsim.sweep(**SMALL, data=random_table(), vary=vary, seeds=seeds, out="study")
        self.assertEqual((len(study.runs), len(study.summary)), (8, 4))
        pd.testing.assert_frame_equal(study.curves, admmsim.load("study").curves)
        self.assertFalse(Path("study/earlier").exists())


class Problems(Case):
    def test_least_squares_has_the_built_in_iterates(self):
        admmsim.problem("squares")(Squares)
        admmsim.problem("with-prox")(SquaresWithProx)
        settings = {**SMALL, "loss": 0.2, "rounds": 15, "tol": 0, "estimates": True}
        want = admmsim.run(**settings)
        for name in "squares", "with-prox":
            got = admmsim.run(**settings, problem=name)
            np.testing.assert_allclose(got.trace.error, want.trace.error, rtol=0, atol=1e-9)
            np.testing.assert_allclose(
                [*got.estimates.values()], [*want.estimates.values()], rtol=0, atol=1e-9
            )

    def test_poisson_regression_reaches_the_optimum_of_scipy(self):
        table = random_table()
        a, b = np.c_[table.u, table.v, np.ones(len(table))], table["count"].to_numpy()
        want = scipy.optimize.root(lambda x: a.T @ (np.exp(a @ x) - b), [0.5, -0.3, 5], tol=1e-13).x
        plugin = Path(os.environ["EXAMPLES"], "plugin/poisson.py")
        Path("both.py").write_text(plugin.read_text() + plugin.with_name("admm.py").read_text())
        for method in "relaxed-admm", "auto-admm", "async-admm", "my-admm:rho=1000":
            result = admmsim.run(
                **SMALL, plugin="both.py", problem="poisson:l2=0", data=table, algorithm=method
            )
            self.assertEqual(result.status, "converged", method)
            np.testing.assert_allclose(result.optimum, want, rtol=1e-9)
            np.testing.assert_allclose(result.solution, want, rtol=1e-4)

    def test_a_nonconvex_problem_is_measured_by_stationarity(self):
        @admmsim.problem("wells")
        class Wells:
            convex, dim = False, 1

            def __init__(self, me):
                self.tilt = (me.index + 1) / 10

            def value(self, x):
                return x[0] ** 4 / 4 - x[0] ** 2 / 2 - self.tilt * x[0]

            def gradient(self, x):
                return x**3 - x - self.tilt

        result = admmsim.run(agents=4, problem=Wells, algorithm="async-admm:rho=6")
        self.assertEqual((result.status, result.measured_against), ("converged", "stationarity"))
        self.assertAlmostEqual(result.solution[0], max(np.roots([1, 0, -1, -0.25]).real), places=5)


class Faults(Case):
    def test_each_names_the_line_and_leaves_no_process(self):
        faults = {
            "def gradient(self, x): return x": "line 9: gradient does not agree with value",
            "def gradient(self, x): return x[:, None]": r"line 9: what gradient returns .* shape \(2,\)",
            "def gradient(self, x): return 1 // 0": r"(?s)agent 0: ZeroDivisionError.*line 9",
            "def gradient(self, x): time.sleep(99)": r"(?s)no answer for 2s.*line 9",
            "def hessian(self, x): return np.eye(2)": "line 9: hessian does not agree",
            "def prox(self, v, w): return v * w / (w + 2)": "line 9: prox does not agree",
        }
        for line, complaint in faults.items():
            source = f"""\
                import os, time, admmsim, numpy as np
                open("pid", "w").write(str(os.getpid()))
                @admmsim.problem("faulty")
                class Faulty:
                    dim = 2
                    def __init__(self, me): pass
                    def value(self, x): return x @ x
                    def gradient(self, x): return 2 * x
                    {line}
                """
            Path("faulty.py").write_text(textwrap.dedent(source))
            with self.assertRaisesRegex(admmsim.InputError, complaint):
                admmsim.run(
                    plugin="faulty.py", problem="faulty", plugin_timeout="2s" if "sleep" in line else None
                )
            self.assertRaises(ProcessLookupError, os.kill, int(Path("pid").read_text()), 0)

    def test_an_interrupt_keeps_the_rows(self):
        script = "import admmsim; admmsim.sweep(graph='ring', agents=30, seeds=5000, out='study')"
        process = subprocess.Popen([sys.executable, "-c", script], stderr=subprocess.PIPE, text=True)
        while (
            process.poll() is None
            and sum(f.read_text().count("\n") for f in Path("study").glob("*.jsonl")) < 3
        ):
            time.sleep(0.05)
        process.send_signal(signal.SIGINT)
        self.assertRegex(process.communicate()[1], "(?s)stopped after.*KeyboardInterrupt")
        self.assertGreater(len(admmsim.load("study").runs), 0)


Pair = namedtuple("Pair", "first second")


@dataclasses.dataclass
class Weights:
    pair: Pair
    kinds: frozenset = frozenset({"a", "b", "c"})


WEIGHTS = Weights(Pair(2.0, 3.0))


@functools.cache
def factorial(n):
    return n * factorial(n - 1) if n else 1


class Definitions(Case):
    def test_a_hub_averages_what_workers_make_of_their_rows(self):
        @admmsim.method("pooled", admmsim.Traits(hub=True))
        class Pooled:
            def __init__(self, me):
                self.me, self.x = me, np.zeros(me.dim)

            def step(self, inbox):
                a, b, dim = self.me.features, self.me.targets, self.me.dim
                if self.me.is_hub:
                    sums = inbox.latest(dim * (dim + 1)).sum(axis=0).reshape(dim, -1)
                    return np.linalg.solve(sums[:, :-1], sums[:, -1])
                self.x = inbox.latest(dim)[0]
                return (a.T @ np.c_[a, b]).ravel()

        result = admmsim.run(agents=4, algorithm="pooled", loss=0.2)
        self.assertEqual((result.status, result.rounds, result.agents), ("converged", 2, 4))

    def test_a_method_has_the_same_iterates_on_its_own_problem(self):
        admmsim.problem("squares")(Squares)

        @admmsim.method("descent")
        class Descent:
            def __init__(self, me):
                self.me, self.x = me, np.zeros(me.dim)

            def step(self, inbox):
                self.x = self.me.prox(
                    self.me.gradient(self.x) - 30 * inbox.latest(self.me.dim).mean(axis=0), 30
                )
                return self.x

        got, want = (admmsim.run(**SMALL, algorithm=Descent, rounds=5, problem=p) for p in ("squares", None))
        np.testing.assert_allclose(got.solution, want.solution, rtol=0, atol=1e-9)
        sampled = admmsim.run(**SMALL, algorithm=Descent, rounds=5, batch=2)
        self.assertGreater(np.abs(np.subtract(sampled.solution, want.solution)).max(), 1e-3)
        with self.assertRaisesRegex(admmsim.InputError, "--batch"):
            admmsim.run(**SMALL, algorithm=Descent, problem="squares", batch=2)

    def test_a_measure_takes_along_what_it_uses_and_is_recorded(self):
        def sweep(offset):
            @admmsim.measure("mine")
            def mine(estimates):
                second = dataclasses.asdict(WEIGHTS)["pair"].second
                return len(estimates) * second + factorial(3) + scipy.special.expit(0) + offset

            return admmsim.sweep(**SMALL, out="study")

        self.assertEqual([*sweep(0).runs.mine, *sweep(0).curves.mine.unique()], [18.5, 18.5])
        self.assertFalse(Path("study/earlier").exists())
        self.assertEqual(sweep(1).runs.mine.tolist(), [19.5])

    def test_a_measure_sees_nothing_that_a_problem_has_left(self):
        made = []

        @admmsim.problem("counted")
        class Counted(Squares):
            def __init__(self, me):
                super().__init__(me)
                made.append(me.index)

        admmsim.measure("made")(lambda _: len(made))
        admmsim.measure("broken")(lambda _: 1 // 0)
        with self.assertRaisesRegex(admmsim.Error, "^the measure broken, in round 0: its function: ZeroDiv"):
            admmsim.run(**SMALL)
        admmsim.forget("broken")
        self.assertEqual(admmsim.run(**SMALL, problem="counted", rounds=2).measures, {"made": 0})

    def test_a_saved_plugin_serves_other_commands(self):
        admmsim.problem("squares")(SquaresWithProx)
        admmsim.save_plugin("mine.py")
        for command in "tune --graph ring --agents 3 --seeds 1", "stress --runs 2 --algorithm relaxed-admm":
            words = f"admmsim {command} --plugin mine.py --problem squares".split()
            subprocess.run(words, check=True, stdout=subprocess.DEVNULL)


if __name__ == "__main__":
    unittest.main()
