"""Asks Nominatim and Overpass through OSMnx. It runs as a child process, which can be ended.

OSMnx's settings are global, it patches `socket`, and it would retry for ever. Its public queries
fetch no turn restrictions and only one match, so this uses its private request functions.
"""

import itertools
import json
import math
import os
import sys
import threading
import time
from collections import OrderedDict
from contextlib import suppress
from pathlib import Path
from typing import Any

import osmium
import requests
from osmium.osm import mutable
from osmnx import _nominatim, _overpass, settings

_TURN_SECONDS = 1.5
_FIRST_OWN_ID = 10**11  # far beyond OpenStreetMap's nodes


def main() -> None:
    """Reads a task from standard input, and prints its answer as JSON."""
    task = json.loads(sys.stdin.readline())
    # Standard input closes when the parent dies.
    threading.Thread(target=lambda: (os.read(0, 1), os._exit(1)), daemon=True).start()
    print(json.dumps(answer(task)))


def answer(task: dict[str, Any]) -> dict[str, Any]:
    """Sends a task's `place` or `query`, and returns `{"reply": ...}` or `{"failure": cause}`."""
    settings.doh_url_template = None
    settings.overpass_rate_limit = False  # other instances answer /status differently
    settings.overpass_url = settings.nominatim_url = task["url"]
    settings.http_user_agent = settings.http_referer = task["agent"]
    settings.cache_folder, settings.use_cache = task["cache"], "place" in task
    settings.requests_timeout = task["seconds"]
    settings.requests_kwargs = {"hooks": {"response": lambda reply, **_: reply.raise_for_status()}}
    try:
        if "place" in task:
            wanted = OrderedDict(q=task["place"], format="json", limit=10)
            # A rough outline is enough to tell exclaves from the main part.
            wanted |= {"polygon_geojson": 1, "polygon_threshold": 0.005}
            _wait_for_turn(Path(task["cache"]))
            return {"reply": _nominatim._nominatim_request(wanted)}
        return _save(_overpass._overpass_request(OrderedDict(data=task["query"])), task["file"])
    except requests.HTTPError as error:
        status = error.response.status_code if error.response is not None else 0
        state = "overloaded" if status in (429, 504) else "failing"
        return {"failure": f"it is {state} ({status})"}
    except requests.RequestException:
        return {"failure": "it cannot be reached"}
    except (ValueError, KeyError, TypeError):
        return {"failure": "its reply cannot be read"}


def _wait_for_turn(folder: Path) -> None:
    """Waits so that all of this machine's workers together ask Nominatim once a second at most."""
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
        for turn in itertools.count(math.ceil(time.time() / _TURN_SECONDS)):
            with suppress(FileExistsError):
                (folder / f"turn-{turn}").touch(exist_ok=False)
                time.sleep(max(turn * _TURN_SECONDS - time.time(), 0))
                break


def _whole_or_point(element: dict[str, Any]) -> dict[str, Any]:
    """Turns a way or a relation that came as its centre into a node, with an id of its own."""
    if "center" not in element:
        return element
    tags = {key: value for key, value in element.get("tags", {}).items() if key != "type"}
    number = _FIRST_OWN_ID + 2 * element["id"] + (element["type"] == "relation")
    return element["center"] | {"type": "node", "id": number, "tags": tags}


def _save(reply: dict[str, Any], path: str) -> dict[str, Any]:
    """Writes Overpass's reply as an OpenStreetMap file, and returns the answer for the parent."""
    if "remark" in reply:  # a city with holes would give wrong routes
        return {"failure": f"its reply was cut short ({reply['remark'][:200]})"}
    order = {"node": 0, "way": 1, "relation": 2}
    elements = {(order[e["type"]], e["id"]): e for e in map(_whole_or_point, reply["elements"])}
    with osmium.SimpleWriter(path) as writer:
        for (kind, number), each in sorted(elements.items()):
            tags = each.get("tags", {})
            if kind == 0:
                writer.add_node(
                    mutable.Node(id=number, tags=tags, location=(each["lon"], each["lat"]))
                )
            elif kind == 1:
                writer.add_way(mutable.Way(id=number, tags=tags, nodes=each["nodes"]))
            else:
                members = [(m["type"][0], m["ref"], m["role"]) for m in each["members"]]
                writer.add_relation(mutable.Relation(id=number, tags=tags, members=members))
    return {"reply": len(elements)}


if __name__ == "__main__":
    main()
