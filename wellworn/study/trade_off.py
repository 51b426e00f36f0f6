"""Estimates from people's choices what an unpreferred minute is worth to them."""

import warnings
from typing import NamedTuple

import numpy as np

from routing.arrays import Floats
from wellworn.study.records import Rows

LEAST_PEOPLE = 5  # for an interval


class TradeOff(NamedTuple):
    """Holds a conditional logit of the choices on T and U, both in minutes."""

    coefficients: tuple[float, float]  # of T and of U
    errors: tuple[float, float]  # standard errors, clustered by person
    worth: float | None  # U's coefficient over T's; None unless time counts against a route
    interval: tuple[float, float] | None  # of the worth, at 95%; None where it has no bounds
    people: int
    trials: int


def fitted_trade_off(trials: Rows) -> TradeOff | None:
    """Fits the choices among two or more routes, or returns None if they cannot settle the fit."""
    trials = [row for row in trials if len(row["alternatives"]) > 1]
    people = len({row["participant"] for row in trials})
    if people < LEAST_PEOPLE:
        return None
    # These take seconds to import, which only a report on enough choices should pay.
    from scipy import stats
    from statsmodels.duration.hazard_regression import PHReg
    from statsmodels.tools.sm_exceptions import ConvergenceWarning

    sizes = [len(row["alternatives"]) for row in trials]
    routes = [route for row in trials for route in row["alternatives"]]
    minutes = np.array([(route["total_s"], route["unpreferred_s"]) for route in routes]) / 60
    # A Cox model with a stratum for each trial is the conditional logit, as in R's `clogit`.
    # Unlike statsmodels' ConditionalLogit, it can cluster its errors.
    model = PHReg(
        np.ones(len(routes)),
        minutes,
        status=np.array([route["chosen"] for route in routes], int),
        strata=np.repeat(np.arange(len(trials)), sizes),
    )
    with warnings.catch_warnings():
        warnings.simplefilter("error", ConvergenceWarning)
        warnings.simplefilter("error", RuntimeWarning)
        try:
            fit = model.fit(groups=np.repeat([row["participant"] for row in trials], sizes))
        except (ConvergenceWarning, RuntimeWarning, np.linalg.LinAlgError):
            return None  # as when T and U alone foretell every choice
    covariance = np.asarray(fit.cov_params()) * people / (people - 1)
    total, unpreferred = fit.params.tolist()
    total_error, unpreferred_error = np.sqrt(np.diag(covariance)).tolist()
    quantile = float(stats.t.ppf(0.975, people - 1))
    return TradeOff(
        (total, unpreferred),
        (total_error, unpreferred_error),
        unpreferred / total if total < 0 else None,
        _fieller(total, unpreferred, covariance * quantile**2) if total < 0 else None,
        people,
        len(trials),
    )


def _fieller(below: float, above: float, spread: Floats) -> tuple[float, float] | None:
    """Returns Fieller's interval for `above / below`, or None if `below` may be zero.

    `spread` is the covariance of `below` and `above`, times the square of the test's quantile.
    """
    a, b, c = below**2 - spread[0, 0], below * above - spread[0, 1], above**2 - spread[1, 1]
    if a <= 0:
        return None
    root = np.sqrt(max(b**2 - a * c, 0))
    return float((b - root) / a), float((b + root) / a)
