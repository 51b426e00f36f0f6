"""Offers the planner as a Dash component. `Planner` is public, and the rest is private."""

from components.planner.component import Planner

__all__ = ["Planner"]
