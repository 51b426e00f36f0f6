"""Runs programs on this checkout and on another one, such as the last release, to compare them."""

import argparse
import os
from pathlib import Path
from typing import Any

HERE = Path(__file__).parents[1]


def checkouts(description: str | None) -> list[Path]:
    """Returns this checkout, and the other one if the command line names it."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("other", nargs="?", type=Path, help="the folder of another checkout")
    other = parser.parse_args().other
    if other and not (other / "routing").is_dir():
        parser.error(f"{other} is no checkout of Wellworn.")
    return [HERE, other.resolve()] if other else [HERE]


def running_in(checkout: Path, cache: Path) -> dict[str, Any]:
    """Returns the options with which a subprocess uses a checkout's code, as a user would."""
    usual = {name: value for name, value in os.environ.items() if not name.startswith("NUMBA_")}
    own = {"PYTHONPATH": str(checkout), "WELLWORN_CACHE": str(cache)}
    return {"cwd": checkout, "env": usual | own}
