"""The limit on labels, which keeps a search from running for ever."""

from routing.errors import SearchLimit
from routing.phrases import phrase

LABEL_LIMIT = 20_000_000


def label_limit(most_labels: int | None = None) -> int:
    """Returns a caller's own limit, or else the usual one."""
    return LABEL_LIMIT if most_labels is None else most_labels


def limit_error(most_labels: int | None = None) -> SearchLimit:
    """Returns the error for a search that has met its limit."""
    return SearchLimit(phrase("limit.labels", most=label_limit(most_labels)))
