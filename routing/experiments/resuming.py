"""Checks that a run's stored queries are still those of its map, before more are added to them."""

from itertools import groupby

from routing.budget import Detour
from routing.errors import RoutingError
from routing.experiments.results import DEFAULT, PAPER_METHODS, Results
from routing.experiments.workload import EPSILONS, Setting, Workload
from routing.network.profiles import RULES_VERSION
from routing.search.front import FrontSearch
from routing.trip import Trip

_EPSILONS = {str(epsilon): epsilon for epsilon in EPSILONS}


def require_reproduced(results: Results, workload: Workload) -> None:
    """Refuses a run whose stored ends or times are not what its queries give now.

    An MPNSP's budget follows from the shortest time, so its stored times vouch for that too.
    """
    # A method of one's own may be wrong, so its rows vouch for nothing.
    exact = [row for row in results.kept if row.method in (*PAPER_METHODS, DEFAULT)]
    exact.sort(key=lambda row: (row.zones, row.radius_m, row.query, row.epsilon))
    for setting, rows in groupby(exact, lambda row: Setting(int(row.zones), int(row.radius_m))):
        preference = workload.preference(setting)
        for (query, epsilon), same in groupby(rows, lambda row: (int(row.query), row.epsilon)):
            ends, stored = workload.ends(query), list(same)
            if any((row.source, row.target) != tuple(map(str, ends)) for row in stored):
                raise _refusal(results, f"query {query} now has other ends")
            if not (answered := [row for row in stored if row.total_s]):
                continue
            search = FrontSearch(Trip.between(preference, *ends))
            route = (
                search.mpnsp(Detour.of(_EPSILONS.get(epsilon), None)) if epsilon else search.mpup()
            )
            for row in answered:
                # The paper's methods promise an MPUP's U, but not its T.
                has_total = not epsilon or row.total_s == str(route.total)
                if not has_total or row.unpreferred_s != str(route.unpreferred):
                    raise _refusal(results, f"query {query} now has other times")


def _refusal(results: Results, difference: str) -> RoutingError:
    rules, cause = results.description["rules"], ""
    if rules != RULES_VERSION:
        cause = f"It began under version {rules} of the rules of the road, not {RULES_VERSION}. "
    return RoutingError(
        f"The run in {results.table.parent} cannot go on: {difference}. "
        f"{cause}Its files are kept. Choose another --out."
    )
