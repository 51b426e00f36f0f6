"""Hands an experiment's jobs to any Executor, and keeps their results as they come."""

import os
import platform
import re
from collections.abc import Callable
from concurrent.futures import Executor, as_completed
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path
from typing import Any

from routing.experiments.jobs import Experiment, run_job, workload_of
from routing.experiments.report import write_report
from routing.experiments.results import Results, stored_date
from routing.experiments.resuming import require_reproduced
from routing.experiments.workload import SETTINGS, Setting
from routing.maps.map_file import MapFile
from routing.network.profiles import RULES_VERSION
from routing.search.methods import compile_methods
from routing.version import VERSION

_QUERIES_PER_JOB = 10


def run_experiment(
    source: MapFile,
    folder: Path,
    queries: int,
    seed: int,
    executor: Executor,
    on_progress: Callable[[Setting, int], None],
) -> Path:
    """Runs so many queries in each setting, except those that a folder has, and returns the report.

    `on_progress` is told of each setting's newly finished queries.
    """
    files = tuple(path.absolute() for path in source.files)
    date = stored_date(folder) or source.date
    experiment = Experiment(files, source.digest, seed, timing=source.timing, date=date)
    results = _open_results(experiment, folder, executor)
    jobs = {}
    for setting in SETTINGS:  # In this order, a worker prepares each setting only once.
        missing = [query for query in range(queries) if (setting, query) not in results.done]
        on_progress(setting, queries - len(missing))
        for start in range(0, len(missing), _QUERIES_PER_JOB):
            chunk = missing[start : start + _QUERIES_PER_JOB]
            jobs[executor.submit(run_job, experiment, setting, chunk)] = setting, len(chunk)
    for job in as_completed(jobs):
        results.add(job.result())
        on_progress(*jobs[job])
    return write_report(results)


def _open_results(experiment: Experiment, folder: Path, executor: Executor) -> Results:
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
    }
    results = Results(folder, description)
    require_reproduced(results, workload_of(experiment))
    results.save_description()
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
