"""The errors that the package raises on purpose."""

import errno


class RoutingError(Exception):
    """The base of Wellworn's errors, whose message names the cause and is fit to show."""


class NoRoute(RoutingError):
    """The target cannot be reached from the source."""


class SearchLimit(RoutingError):
    """A search met its limit on labels before it had proved its answer."""


def is_disk_full(error: Exception) -> bool:
    return isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT)
