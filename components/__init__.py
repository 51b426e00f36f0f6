"""Lays out the pages in Dash. `Planner` is public, for other Dash apps; the rest is private."""

from components.planner.component import Planner
from components.shell import create_app as create_app

__all__ = ["Planner"]
