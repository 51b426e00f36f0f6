"""Defines the errors that the package raises on purpose."""

import errno


class RoutingError(Exception):
    """The base of Wellworn's errors. Its message names the cause, and can be shown to a user.

    >>> import routing
    >>> routing.Network.from_edges([])
    Traceback (most recent call last):
    routing.errors.RoutingError: A network needs at least one edge.
    """


class NoRoute(RoutingError):
    """The target cannot be reached from the source.

    >>> import routing
    >>> one_way = routing.Network.from_edges([("s", "t", 60)])
    >>> routing.shortest_path(routing.Preference.from_edges(one_way, []), "t", "s")
    Traceback (most recent call last):
    routing.errors.NoRoute: No route leads from 't' to 's'.
    """


class SearchLimit(RoutingError):
    """A search made 20 million labels (partial routes) without proving its answer.

    A smaller detour or a shorter trip needs fewer. Where only the front is too large, `plan` does
    not raise this, but returns the front's proven part.

    >>> import routing
    >>> network = routing.Network.from_edges([("s", "t", 60)])
    >>> nothing = routing.Preference.from_edges(network, [])
    >>> try:
    ...     front = routing.pareto_front(nothing, "s", "t")
    ... except routing.SearchLimit:
    ...     front = routing.plan(nothing, "s", "t").front
    """


def status_of(error: RoutingError) -> str:
    """Returns the word for a trip's error in a table's column `status`."""
    return {NoRoute: "no_route", SearchLimit: "search_limit"}.get(type(error), "bad_end")


def is_disk_full(error: Exception) -> bool:
    """Returns whether an error means that a disk or a quota is full."""
    return isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT)
