"""Lays out the pages in Dash. It is private: nothing here is a promise to other programs."""

from components.shell import create_app

__all__ = ["create_app"]
