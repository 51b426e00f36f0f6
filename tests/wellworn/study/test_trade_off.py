import re
from pathlib import Path

import numpy as np
import pytest
from statsmodels.duration.hazard_regression import PHReg

from wellworn.cli.main import main
from wellworn.study.trade_off import fitted_trade_off


def simulated_choices(seed, people=60, trials=6, worth=0.8, spread=0.0):
    """Returns trials as the records have them, with two or three routes each."""
    draw = np.random.default_rng(seed)
    minutes = draw.uniform(0, 4, (people * trials, 3, 2))
    own = np.repeat(draw.normal((1, worth), (0, spread), (people, 2)), trials, axis=0)
    utility = draw.gumbel(size=(people * trials, 3)) - (minutes * own[:, None]).sum(2)
    sizes = draw.integers(2, 4, people * trials)
    chosen = [each[:size].argmax() for each, size in zip(utility, sizes, strict=True)]
    return [
        {
            "participant": f"p{i // trials}",
            "alternatives": [
                {"total_s": 60 * total, "unpreferred_s": 60 * unpreferred, "chosen": j == chosen[i]}
                for j, (total, unpreferred) in enumerate(routes[: sizes[i]])
            ],
        }
        for i, routes in enumerate(minutes)
    ]


@pytest.mark.parametrize(("people", "spread"), [(6, 0), (20, 0.3), (60, 1)])
def test_the_fit_and_its_clustered_errors_are_those_of_statsmodels(people, spread):
    rows = simulated_choices(people, people, spread=spread)
    routes = [route for row in rows for route in row["alternatives"]]
    sizes = [len(row["alternatives"]) for row in rows]
    # A Cox model with a stratum for each trial is the conditional logit, as in R's `clogit`.
    oracle = PHReg(
        np.ones(len(routes)),
        np.array([(route["total_s"], route["unpreferred_s"]) for route in routes]) / 60,
        status=np.array([route["chosen"] for route in routes], int),
        strata=np.repeat(np.arange(len(rows)), sizes),
    ).fit(groups=np.repeat([row["participant"] for row in rows], sizes))
    errors = oracle.bse * np.sqrt(people / (people - 1))
    fit = fitted_trade_off(rows)
    assert [*fit.coefficients, *fit.errors] == pytest.approx([*oracle.params, *errors], rel=1e-6)


def test_the_interval_holds_the_true_worth_in_about_nineteen_studies_of_twenty(some_of):
    fits = [fitted_trade_off(simulated_choices(seed, 20, 4)) for seed in range(some_of(150))]
    assert np.median([fit.worth for fit in fits]) == pytest.approx(0.8, abs=0.1)
    assert np.mean([fit.interval[0] < 0.8 < fit.interval[1] for fit in fits]) >= 0.9


def test_choices_that_settle_nothing_give_no_figure():
    rows = simulated_choices(0, 10, 3)
    assert fitted_trade_off(rows[:12]) is None  # four people
    for row in rows:
        fastest = min(row["alternatives"], key=lambda route: route["total_s"])
        for route in row["alternatives"]:
            route["chosen"] = route is fastest
    assert fitted_trade_off(rows) is None
    for i, row in enumerate(rows):
        for j, route in enumerate(row["alternatives"]):
            route["chosen"] = j == i % 2
    assert fitted_trade_off(rows).interval is None


@pytest.mark.long
def test_the_report_recovers_the_worth_that_simulated_participants_were_given(tmp_path):
    guide = (Path(__file__).parents[3] / "docs/studies.md").read_text("utf-8")
    text = re.search(r"```toml\n(.*?)```", guide, re.S)[1].replace("= 20", "= 60")
    (path := tmp_path / "routes.toml").write_text(text.replace("count = 3", "count = 4"))
    for command in (
        ["rehearse", "--participants=60", "--worth=1.5"],
        ["export", f"--out={tmp_path}"],
    ):
        with pytest.raises(SystemExit, match="0"):
            main(["study", *command, str(path)])
    section = (tmp_path / "report.html").read_text().partition("an unfamiliar minute is worth")[2]
    low, high = map(float, re.search(r">([\d.]+) to ([\d.]+)<", section).groups())
    assert 0.75 < low < high < 3
    # One interval in twenty misses, so this allows three standard errors instead of two.
    slack = (high - low) / 4
    assert low - slack < 1.5 < high + slack
