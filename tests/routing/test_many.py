import numpy as np
import pandas as pd
import pytest
import shapely

import routing
from routing import parallel
from tests.graphs import preference_of

COLUMNS = ["source_lon", "source_lat", "target_lon", "target_lat"]


@pytest.fixture(scope="module")
def preference():
    quiet = routing.Preference.from_preset(routing.load_network(), "quiet")
    return quiet.avoiding(shapely.box(11.972, 57.698, 11.975, 57.7))


@pytest.fixture(scope="module")
def pairs():
    places = np.random.default_rng(0).uniform((11.94, 57.68), (12, 57.71), (8, 2, 2))
    table = pd.DataFrame(places.reshape(-1, 4), columns=COLUMNS, index=range(100, 108))
    table.loc[103, "source_lon"], table.loc[105, "target_lat"] = 3, np.nan
    return table


def test_each_row_is_what_plan_gives_and_a_failed_pair_has_a_status(preference, pairs):
    table = routing.plan_many(preference, pairs, detour=60)
    assert (table.crs, list(table.pair.unique())) == (4326, list(pairs.index))
    failed = table[table.status != "ok"]
    assert list(zip(failed.pair, failed.status, strict=True)) == [
        (103, "bad_end"),
        (105, "bad_end"),
    ]
    assert "km from the nearest street" in failed.message.iloc[0]
    for row in table[table.status == "ok"].itertuples():
        ends = shapely.points(pairs.loc[row.pair].to_numpy().reshape(2, 2))
        route = getattr(routing.plan(preference, *ends, detour=60), row.kind)
        assert (row.total_s, row.unpreferred_s) == (route.total, route.unpreferred)
        assert row.geometry.equals_exact(route.geometry, 1e-9)
        assert row.length_m == pytest.approx(route.length)


@pytest.mark.long
def test_processes_and_dask_give_the_same_table(preference, pairs):
    from distributed import Client

    alone = routing.plan_many(preference, pairs)
    with parallel.process_pool(1) as pool:
        assert routing.plan_many(preference, pairs, executor=pool).equals(alone)
    with Client(
        processes=False, protocol="tcp://", host="127.0.0.1", dashboard_address=None
    ) as dask:
        assert routing.plan_many(preference, pairs, executor=dask.get_executor()).equals(alone)


def test_a_network_without_a_map_and_an_empty_table_work_too():
    preference = preference_of("a>b 1")
    table = routing.plan_many(
        preference, pd.DataFrame({"source": ["a", "b"], "target": ["b", "a"]})
    )
    assert (list(table.status), table.geometry.isna().all()) == (["ok"] * 3 + ["no_route"], True)
    assert list(routing.plan_many(preference, []).columns) == list(table.columns)
    with pytest.raises(routing.RoutingError, match="need the columns source and target"):
        routing.plan_many(preference, pd.DataFrame({"from": ["a"]}))
