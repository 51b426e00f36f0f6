"""Answers the API's query on many trips."""

from collections.abc import Callable
from typing import Any

import numpy as np

from components.service.http.jobs import report_progress
from routing import Connectivity, Preference
from routing.demand.connectivity import connectivity_of, criterion_of
from routing.demand.demand import Demand
from routing.demand.sampling import COLUMNS, Sample
from routing.export.connectivity_files import links_as_geojson
from routing.parallel import Workers
from wellworn.api.models import ConnectivityQuery, ConnectivityResult, Links

# A job keeps to its lane's one thread, in which its processor time is counted.
_WORKERS = Workers(threads=1, progress=report_progress)


def connectivity_json(
    query: ConnectivityQuery,
    preference: Preference,
    remarks: list[str],
    before_links: Callable[[str], None],
) -> str:
    """Returns the result as JSON. `before_links` gets the one to give if links take too long."""
    criterion = criterion_of(query.epsilon, query.detour, query.tolerance)
    trips: Any = Sample(query.count, query.seed)
    if query.trips:
        rows = np.array([(*each.source, *each.target, each.weight) for each in query.trips])
        trips = dict(zip((*COLUMNS, "weight"), rows.T, strict=True))
    found = connectivity_of(preference, Demand.of(preference, trips, _WORKERS), criterion, _WORKERS)
    result = _result(found, remarks + found.remarks())
    if query.links_km:
        too_long = "The links took too long. Ask for fewer trips or fewer kilometres."
        without = result.model_copy(update={"remarks": [*result.remarks, too_long]})
        before_links(without.model_dump_json())
        links = links_as_geojson(found.links_by(_WORKERS, query.links_km))
        result = result.model_copy(update={"links": Links.model_validate(links)})
    return result.model_dump_json()


def _result(found: Connectivity, remarks: list[str]) -> ConnectivityResult:
    """Returns the result without links. In its JSON, NaN and infinity become null."""
    sources, targets = found.demand.pairs.points.transpose(1, 0, 2).tolist()
    return ConnectivityResult(
        share=found.share,
        interval=found.interval,
        trips=found.trips.assign(source=sources, target=targets).to_dict("records"),
        links=None,
        attribution=found.preference.network.attribution,
        remarks=remarks,
    )
