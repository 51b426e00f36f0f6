"""Hands an experiment's jobs to any Executor, and keeps their results as they come."""

import os
import platform
import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from concurrent.futures import Executor, as_completed
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path
from typing import Any

from routing.errors import RoutingError
from routing.experiments.jobs import Experiment, run_job, workload_of
from routing.experiments.report import write_report
from routing.experiments.results import DEFAULT, PAPER, PAPER_METHODS, Results, stored_date
from routing.experiments.resuming import require_reproduced
from routing.experiments.workload import SETTINGS, Setting
from routing.maps.map_file import MapFile
from routing.network.profiles import RULES_VERSION
from routing.search.methods import compile_methods
from routing.search.own_methods.process import MethodFile, MethodProcess
from routing.version import VERSION

_QUERIES_PER_JOB = 10


def run_experiment(
    source: MapFile,
    folder: Path,
    queries: int,
    seed: int,
    executor: Executor,
    on_progress: Callable[[Setting, int], None],
    own_methods: Sequence[MethodFile] = (),
    remark: Callable[[str], None] = lambda _: None,
) -> Path:
    """Runs so many queries in each setting, except those that a folder has, and returns the report.

    `on_progress` is told of each setting's newly finished queries, and `remark` of a method of
    one's own that has changed, or was not always right.
    """
    _require_usable(own_methods)
    files = tuple(path.absolute() for path in source.files)
    date = stored_date(folder) or source.date
    experiment = Experiment(files, source.digest, seed, timing=source.timing, date=date)
    results = _open_results(experiment, own_methods, folder, executor)
    for name in results.changed:
        remark(f"The file of {name} has changed, so {name} is measured again.")
    parts: dict[str, str | MethodFile] = {PAPER: PAPER, DEFAULT: DEFAULT}
    parts |= {each.name: each for each in own_methods}
    jobs = {}
    for setting in SETTINGS:  # In this order, a worker prepares each setting only once.
        by_missing_parts = defaultdict(list)
        for query in range(queries):
            missing = (parts[name] for name in parts if (setting, query, name) not in results.done)
            by_missing_parts[tuple(missing)].append(query)
        on_progress(setting, len(by_missing_parts.pop((), [])))
        for some, numbers in by_missing_parts.items():
            for start in range(0, len(numbers), _QUERIES_PER_JOB):
                chunk = numbers[start : start + _QUERIES_PER_JOB]
                job = executor.submit(run_job, experiment, setting, chunk, some)
                jobs[job] = setting, len(chunk)
    for job in as_completed(jobs):
        results.add(job.result())
        on_progress(*jobs[job])
    return write_report(results, remark)


def _require_usable(methods: Sequence[MethodFile]) -> None:
    """Refuses a method that has another's name, or that fails on a graph of one arc."""
    taken = {*PAPER_METHODS, DEFAULT}
    for method in methods:
        if method.name in taken:
            raise RoutingError(
                f"Two methods are named {method.name}. Rename the function in {method.path.name}."
            )
        taken.add(method.name)
        with MethodProcess(method) as process:
            if (call := process.warm_up()).outcome != "returned":
                raise RoutingError(
                    f"{method.name} fails on a graph of one arc. `wellworn check` tells more."
                    f"\n\n{call.value}"
                )


def _open_results(
    experiment: Experiment, own_methods: Sequence[MethodFile], folder: Path, executor: Executor
) -> Results:
    """Begins a run in a folder, or checks that the run that is there can go on."""
    # This fills the caches, which every worker would otherwise do for itself.
    network = workload_of(experiment).network
    compile_methods()
    description: dict[str, Any] = {
        "map": experiment.files[0].name,
        "map_digest": experiment.digest,
        "nodes": len(network.junction_names),
        "arcs": len(network.without_turns.arcs.time),
        "attribution": network.attribution,
        "map_date": experiment.date and experiment.date.isoformat(),
        "timing": experiment.timing,
        "rules": RULES_VERSION,
        "seed": experiment.seed,
        "time_limit_s": experiment.time_limit,
        "machine": executor.submit(machine).result(),
        "own_methods": {each.name: each.digest for each in own_methods},
    }
    results = Results(folder, description)
    require_reproduced(results, workload_of(experiment))
    results.save()
    return results


def machine() -> str:
    """Describes this computer's processor and software in one line."""
    processor = platform.processor() or platform.machine()
    with suppress(OSError):
        if model := re.search(r"model name\s*: (.+)", Path("/proc/cpuinfo").read_text()):
            processor = model[1]
    return (
        f"{processor}, {os.cpu_count()} cores, {platform.system()}, Python "
        f"{platform.python_version()}, Numba {version('numba')}, Wellworn {VERSION}"
    )
