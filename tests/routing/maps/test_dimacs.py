import gzip

import pytest

import routing
from routing.maps.dimacs import read_dimacs
from tests.maps import dimacs_grid, shared_file


def arcs_of(network):
    ends = network.names_of(network.arcs.tail), network.names_of(network.arcs.head)
    return sorted(zip(*ends, network.arcs.time.tolist(), strict=True))


def test_the_three_files_give_times_lengths_and_places(tmp_path):
    files, arcs = dimacs_grid(tmp_path, 3)
    network = read_dimacs(*files)
    route = routing.shortest_path(routing.Preference.from_edges(network, []), 9, 1)
    assert arcs_of(network) == sorted(arcs)
    assert (len(network.streets), route.length) == (12, 1600)
    assert route.geometry.coords[0] + route.geometry.coords[-1] == (0.0072, 0.0072, 0, 0)


@pytest.mark.parametrize(
    "save",
    [
        lambda text: gzip.compress(text.encode()),
        lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.replace(" ", "\t").replace("\n", " \n\n").rstrip().encode(),
    ],
)
def test_a_file_is_read_however_it_was_saved(tmp_path, save):
    files, arcs = dimacs_grid(tmp_path, 3)
    for file in files:
        file.write_bytes(save(file.read_text()))
    assert arcs_of(read_dimacs(*files)) == sorted(arcs)


@pytest.mark.parametrize(
    ("file", "old", "new", "cause"),
    [
        (0, "a 1 4 ", "a 1 4 x", "Line 3 of times.gr"),
        (0, "a 1 4 ", "a 1 4 -", "negative"),
        (0, "a 1 4 ", "c ", "announces 24 lines, but has 23"),
        (1, "a 1 4", "a 1 5", "same arcs"),
        (2, "v 9 ", "v 10 ", "lacks node 9"),
        (2, "v 9 7200", "v 9 720000000", "millionths"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(tmp_path, file, old, new, cause):
    files, _ = dimacs_grid(tmp_path, 3)
    files[file].write_text(files[file].read_text().replace(old, new))
    with pytest.raises(routing.RoutingError, match=cause):
        read_dimacs(*files)


def test_times_alone_say_what_else_is_needed(tmp_path):
    with pytest.raises(routing.RoutingError, match="--lengths and --coordinates"):
        routing.load_network(dimacs_grid(tmp_path, 2)[0][0])


def test_new_york_is_found_by_the_challenges_own_names():
    network = routing.load_network(shared_file("large/USA-road-t.NY.gr.gz"))
    assert repr(network) == "<Network of 264,346 nodes and 733,846 arcs>"
