"""Estimates from people's choices what an unpreferred minute is worth to them."""

from typing import NamedTuple

import numpy as np
from scipy.special import softmax, stdtrit

from routing.arrays import Floats
from wellworn.study.records import Rows

LEAST_PEOPLE = 5  # for an interval

_MOST_STEPS = 25  # of Newton's method, which needs under ten where there is a best fit
_LEAST_INFORMATION = 1e-8  # below which the choices say nothing about some mix of T and U


class TradeOff(NamedTuple):
    """Holds a conditional logit of the choices on T and U, both in minutes."""

    coefficients: tuple[float, float]  # of T and of U
    errors: tuple[float, float]  # standard errors, clustered by person
    worth: float | None  # U's coefficient over T's; None unless time counts against a route
    interval: tuple[float, float] | None  # of the worth, at 95%; None where it has no bounds
    people: int
    trials: int


class _Fit(NamedTuple):
    coefficients: Floats
    scores: Floats  # the gradient of each trial's log-likelihood
    information: Floats  # the negative Hessian of the whole log-likelihood


def fitted_trade_off(trials: Rows) -> TradeOff | None:
    """Fits the choices among two or more routes, or returns None if they cannot settle the fit."""
    trials = [row for row in trials if len(row["alternatives"]) > 1]
    names, person_of = np.unique([row["participant"] for row in trials], return_inverse=True)
    if (people := len(names)) < LEAST_PEOPLE or (fit := _conditional_logit(trials)) is None:
        return None
    # The sandwich estimate of the covariance, with each person's trials as one cluster.
    scores = np.zeros((people, 2))
    np.add.at(scores, person_of, fit.scores)
    inverse = np.linalg.inv(fit.information)
    covariance = inverse @ scores.T @ scores @ inverse * people / (people - 1)
    total, unpreferred = fit.coefficients.tolist()
    total_error, unpreferred_error = np.sqrt(np.diag(covariance)).tolist()
    quantile = float(stdtrit(people - 1, 0.975))
    return TradeOff(
        (total, unpreferred),
        (total_error, unpreferred_error),
        unpreferred / total if total < 0 else None,
        _fieller(total, unpreferred, covariance * quantile**2) if total < 0 else None,
        people,
        len(trials),
    )


def _conditional_logit(trials: Rows) -> _Fit | None:
    """Maximises the likelihood of the choices by Newton's method.

    Returns None where there is no single maximum, as when T and U alone foretell every choice.
    """
    shape = len(trials), max(len(row["alternatives"]) for row in trials)
    minutes, is_offered, is_chosen = np.zeros((*shape, 2)), np.zeros(shape, bool), np.zeros(shape)
    for i, row in enumerate(trials):
        for j, route in enumerate(row["alternatives"]):
            minutes[i, j] = route["total_s"] / 60, route["unpreferred_s"] / 60
            is_offered[i, j], is_chosen[i, j] = True, route["chosen"]
    coefficients = np.zeros(2)
    for _ in range(_MOST_STEPS):
        shares = softmax(np.where(is_offered, minutes @ coefficients, -np.inf), axis=1)
        centred = minutes - np.einsum("tr,trk->tk", shares, minutes)[:, None]
        scores = np.einsum("tr,trk->tk", is_chosen, centred)
        information = np.einsum("tr,trk,trl->kl", shares, centred, centred)
        if np.linalg.eigvalsh(information)[0] < _LEAST_INFORMATION:
            return None
        step = np.linalg.solve(information, scores.sum(axis=0))
        if np.abs(step).max() < 1e-8:
            return _Fit(coefficients, scores, information)
        coefficients = coefficients + step
    return None


def _fieller(below: float, above: float, spread: Floats) -> tuple[float, float] | None:
    """Returns Fieller's interval for `above / below`, or None if `below` may be zero.

    `spread` is the covariance of `below` and `above`, times the square of the test's quantile.
    """
    a, b, c = below**2 - spread[0, 0], below * above - spread[0, 1], above**2 - spread[1, 1]
    if a <= 0:
        return None
    root = np.sqrt(max(b**2 - a * c, 0))
    return float((b - root) / a), float((b + root) / a)
