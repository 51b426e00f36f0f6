"""The public way from a plan that was saved on the page to its routes."""

import os

from routing.queries import Plan


def open_plan(path: str | os.PathLike[str]) -> Plan:
    """Returns the `Plan` of a plan file, on the prepared city that it names or the demo city.

    Its `preference` serves for any other query.
    """
    from server.page.plan_files import opened_plan_file  # the format is the page's

    return opened_plan_file(path)
