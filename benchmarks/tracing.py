"""Measures what ALGO-U's tracing costs while it is off, against a copy without the recording."""

import ast
import inspect
from functools import partial
from importlib import import_module
from typing import Any
from unittest import mock

import numba
import numpy as np
import shapely

import routing
from benchmarks.measure import timed
from routing.budget import Detour
from routing.search.limits import label_limit
from routing.trip import Trip

algo_u = import_module("routing.search.methods.algo_u")  # the package has a function of this name


class WithoutRecording(ast.NodeTransformer):
    def visit_Expr(self, node: ast.Expr) -> ast.stmt:
        return ast.Pass() if ast.unparse(node).startswith("record") else node


def bare_search() -> Any:
    tree = ast.parse(inspect.getsource(algo_u._extend_labels.py_func))
    tree.body[0].decorator_list = []
    names = dict(vars(algo_u))
    exec(ast.unparse(WithoutRecording().visit(tree)), names)
    return numba.njit(nogil=True)(names["_extend_labels"])


if __name__ == "__main__":
    network = routing.load_network(profile="bike")
    preference, cases = routing.Preference.from_preset(network, "quiet"), []
    for ends in shapely.points(
        np.random.default_rng(0).uniform((11.92, 57.67), (12, 57.72), (100, 2, 2))
    ):
        trip = Trip.between(preference, *ends)
        extensions = algo_u.reverse_search(trip, Detour.of(0.1, None))
        cases.append((trip, extensions, label_limit()))

    def timed_with(kernel: Any) -> tuple[list[float], list]:
        with mock.patch.object(algo_u, "_extend_labels", kernel):
            return timed(algo_u.forward_search, cases)

    rounds = [partial(timed_with, kernel) for kernel in (algo_u._extend_labels, bare_search())]
    ours, bare = np.min([[run()[0] for run in rounds] for _ in range(9)], axis=0).sum(axis=1)
    print(f"The forward search takes {ours / bare:.3f} times as long as without any recording.")
