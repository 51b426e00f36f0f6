import json
import os
import shutil
import signal
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path
from unittest import mock

import networkx as nx
import pandas as pd
import pytest

import routing
from routing.experiments import jobs, run
from routing.experiments.jobs import Experiment, run_job, workload_of
from routing.experiments.workload import Setting
from routing.maps.map_file import MapFile
from routing.search.methods import MPNSP_METHODS
from routing.search.own_methods.process import MethodFile
from tests.maps import dimacs_grid
from tests.serving import WELLWORN
from wellworn.cli import executors
from wellworn.cli.main import main

ANSWERS = ["zones", "radius_m", "epsilon", "query", "method", "source", "target", "unpreferred_s"]
EXAMPLES = Path(__file__).parents[3] / "examples/assignment"
ROWS_PER_QUERY = 9 * 4 + 13 * 3


@pytest.fixture(scope="module")
def grid(tmp_path_factory):
    return dimacs_grid(tmp_path_factory.mktemp("grid"), 40)


@pytest.fixture(scope="module")
def experiment(grid):
    return Experiment(tuple(grid[0]), MapFile(*grid[0]).digest, seed=7)


def arguments(experiment, out, *flags):
    files = zip(("--map", "--lengths", "--coordinates"), experiment.files, strict=True)
    words = ["experiment", *sum(files, ()), "--out", out, "--queries", 2, "--seed", 7, *flags]
    return list(map(str, words))


def command(*given):
    # New processes would take longer to start than the jobs do. The test of Ctrl-C has real ones.
    in_a_thread = mock.patch.object(executors, "process_pool", return_value=ThreadPoolExecutor(1))
    with in_a_thread, pytest.raises(SystemExit) as stop:
        main(arguments(*given))
    return stop.value.code


def answers(folder):
    return pd.read_csv(folder / "results.csv")[ANSWERS].sort_values(ANSWERS, ignore_index=True)


@pytest.fixture(scope="module")
def finished(experiment, tmp_path_factory):
    out = tmp_path_factory.mktemp("out")
    assert command(experiment, out) == 0
    return out


def test_a_zone_holds_the_streets_within_its_network_radius(experiment, grid):
    workload, graph = workload_of(experiment), nx.Graph([arc[:2] for arc in grid[1]])
    network = workload.network
    near = nx.multi_source_dijkstra_path_length(graph, network.names_of(workload.centres[:20]), 2)
    free = workload.preference(Setting(20, 1000)).unpreferred == 0
    ends = network.names_of(network.arcs.tail[free]), network.names_of(network.arcs.head[free])
    assert set(zip(*ends, strict=True)) == set(graph.subgraph(near).to_directed().edges)
    assert len(set(workload.centres)) == 1024


def test_there_is_a_row_for_each_method_setting_and_query(finished):
    assert len(answers(finished).drop_duplicates(ANSWERS[:5])) == 2 * ROWS_PER_QUERY
    assert len(list(finished.glob("figures/*.html"))) == 7


def test_the_report_draws_figures_5_to_11_offline_and_names_seed_and_machine(finished, browser):
    page, requests, errors = browser.new_page(), [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("pageerror", lambda error: errors.append(error))
    page.goto((finished / "report.html").as_uri())
    page.wait_for_function("document.querySelectorAll('.gtitle').length === 7")
    titles = [title.split(".")[0] for title in page.locator(".gtitle").all_text_contents()]
    assert titles == [f"Figure {number}" for number in range(5, 12)]
    assert page.locator(".scatterlayer .point").count() == 5 * (4 * 4 + 3 * 3)
    machine = json.loads((finished / "experiment.json").read_text())["machine"]
    assert {machine, "7"} <= set(page.locator("dd").all_text_contents())
    assert (requests, errors) == ([page.url], [])
    page.close()


def test_a_run_killed_in_mid_write_goes_on_and_keeps_what_was_finished(
    experiment, finished, tmp_path
):
    whole = (finished / "results.csv").read_text()
    (tmp_path / "experiment.json").write_bytes((finished / "experiment.json").read_bytes())
    (tmp_path / "results.csv").write_text(whole[: len(whole) // 2])
    assert command(experiment, tmp_path) == 0
    assert answers(tmp_path).equals(answers(finished))
    assert set(whole.splitlines()[:9]) <= set((tmp_path / "results.csv").read_text().splitlines())


@pytest.mark.parametrize("version", [1, 2, 3])
def test_a_folder_of_each_version_is_gone_on_with(experiment, finished, tmp_path, version):
    sample = Path(__file__).parents[2] / f"samples/experiment-v{version}"
    out = shutil.copytree(sample, tmp_path / "out")
    assert command(experiment, out) == 0
    assert answers(out).query("method != 'solve'").reset_index(drop=True).equals(answers(finished))
    before, after = ((each / "results.csv").read_text().splitlines() for each in (sample, out))
    assert set(before) < set(after)
    saved = json.loads((out / "experiment.json").read_text())
    assert (saved["version"], saved["timing"], saved["rules"] == 1) == (
        3,
        "free-flow",
        version == 1,
    )


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [(",1392,", ",1391,", "query 0 now has other ends"), ("180.036", "180.037", "other times")],
)
def test_a_run_whose_queries_no_longer_reproduce_is_refused_and_kept(
    experiment, tmp_path, capsys, old, new, cause
):
    out = shutil.copytree(Path(__file__).parents[2] / "samples/experiment-v1", tmp_path / "out")
    text = (out / "results.csv").read_text().replace(old, new)
    (out / "results.csv").write_text(text)
    assert command(experiment, out) == 1
    said = capsys.readouterr().err
    assert (cause in said, "version 1 of the rules" in said) == (True, True)
    assert sorted((out / "results.csv").read_text().splitlines()) == sorted(text.splitlines())


def test_a_run_is_free_flow_unless_told_and_mixes_no_timings(experiment, finished, capsys):
    assert json.loads((finished / "experiment.json").read_text())["timing"] == "free-flow"
    assert command(experiment, finished, "--timing", "realistic") == 1
    assert "whose timing is free-flow, not realistic" in capsys.readouterr().err


def test_the_methods_agree_on_the_workload_with_turn_costs():
    source = MapFile(None)
    rows = run_job(Experiment(source.files, source.digest, 0, timing="realistic"), Setting(20), [0])
    assert [row.status for row in rows] == ["ok"] * 7
    zones = [
        workload_of(Experiment(source.files, source.digest, 0, timing=timing)).preference(
            Setting(20)
        )
        for timing in ("realistic", "free-flow")
    ]
    assert zones[0].stretches.cuts.tolist() == zones[1].stretches.cuts.tolist()


def test_ctrl_c_stops_a_run_with_a_sentence(experiment, tmp_path):
    table = tmp_path / "results.csv"
    with subprocess.Popen(
        [WELLWORN, *arguments(experiment, tmp_path, "--queries", 500)],
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # CI may ignore it
    ) as process:
        while process.poll() is None and not (table.exists() and table.stat().st_size > 1000):
            time.sleep(0.1)
        os.killpg(process.pid, signal.SIGINT)
        said = process.communicate(timeout=60)[1]
    assert (process.returncode, "Traceback" in said) == (130, False), said
    assert "run the same command to go on" in said


def test_another_seed_is_not_mixed_into_a_run(experiment, finished, capsys):
    assert command(experiment, finished, "--seed", 8) == 1
    assert "whose seed is 7, not 8" in capsys.readouterr().err


@pytest.mark.parametrize(
    "workers",
    [
        pytest.param({"n_workers": 1, "processes": False, "protocol": "tcp://"}, id="thread"),
        pytest.param({"n_workers": 2}, id="processes", marks=pytest.mark.long),
    ],
)
def test_a_dask_cluster_gives_the_same_answers(experiment, finished, tmp_path, workers):
    from distributed import LocalCluster

    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(threads_per_worker=1, **workers, **local) as cluster:
        assert command(experiment, tmp_path, "--scheduler", cluster.scheduler_address) == 0
    assert answers(tmp_path).equals(answers(finished))


def test_a_query_past_the_time_limit_is_recorded_as_such(experiment):
    rows = run_job(replace(experiment, time_limit=0), Setting(20), [0])
    assert [row.status for row in rows] == ["time_limit"] * 7
    assert [row.total_s for row in rows[4:]] == [None] * 3


def test_methods_that_disagree_stop_the_run(experiment, monkeypatch):
    def wrong(*query):
        route = MPNSP_METHODS["algo-u"](*query)
        return replace(route, total_ms=route.total_ms + 1)

    monkeypatch.setattr(jobs, "MPNSP_METHODS", MPNSP_METHODS | {"p-sky": wrong})
    with pytest.raises(routing.RoutingError, match="disagree on query 0"):
        run_job(experiment, Setting(20), [0])


def test_a_method_of_ones_own_joins_a_run_and_is_measured_again_once_it_has_changed(
    experiment, finished, tmp_path, capsys, monkeypatch
):
    monkeypatch.setattr(run, "SETTINGS", [Setting()])  # Each setting starts a process.
    out, mine = shutil.copytree(finished, tmp_path / "out"), tmp_path / "mine.py"

    def rows_with(example):
        shutil.copy(EXAMPLES / example, mine)
        assert command(experiment, out, "--method", f"{mine}:solve") == 0
        table = pd.read_csv(out / "results.csv")
        own, exact = table[table.method == "solve"], table[table.method == "algo-u"]
        return own.merge(exact, on=ANSWERS[:4], suffixes=("", "_exact"), validate="1:1")

    rows = rows_with("starter.py")
    is_wrong = rows.unpreferred_s > rows.unpreferred_s_exact
    assert (len(rows), is_wrong.any()) == (10, True)
    assert rows.status.tolist() == ["wrong" if each else "ok" for each in is_wrong]
    assert f"It was wrong on {is_wrong.sum()}." in capsys.readouterr().err
    assert f"solve ({is_wrong.sum()} of 10 wrong)" in (out / "figures/figure-11.html").read_text()

    rows = rows_with("solution.py")
    assert rows.status.tolist() == ["ok"] * 10
    assert rows.total_s.equals(rows.total_s_exact)
    assert "solve is measured again" in capsys.readouterr().err
    before, after = ((each / "results.csv").read_text().splitlines() for each in (finished, out))
    assert set(before) < set(after)


def test_a_method_that_raises_or_never_ends_loses_only_that_query(experiment, tmp_path):
    (tmp_path / "mine.py").write_text(
        "def stuck(graph, *_):\n    while len(graph.head) > 1: pass\n"
        "def raising(graph, *_):\n    raise MemoryError\n"
    )
    own = [MethodFile.named(f"{tmp_path}/mine.py:{name}") for name in ("stuck", "raising")]
    rows = run_job(replace(experiment, time_limit=0.05), Setting(20), [0, 1], own)
    expected = [("stuck", "time_limit"), ("raising", "error")] * 2
    assert [(row.method, row.status) for row in rows] == expected


def test_a_method_may_not_have_the_name_of_another(experiment, tmp_path, capsys):
    assert command(experiment, tmp_path, "--method", f"{EXAMPLES}/starter.py:auto") == 1
    assert "Two methods are named auto" in capsys.readouterr().err
