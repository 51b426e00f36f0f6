"""A map that is ready to answer."""

from functools import cached_property
from pathlib import Path

from routing import RoutingError
from routing.network.load import MapFile
from routing.network.profiles import PROFILES, ProfileName
from routing.network.streets import Streets
from routing.queries import Plan, plan_from
from server.paintings import Paintings
from server.request import Request


class City:
    """Each profile's network is loaded when it is first needed."""

    def __init__(self, path: Path | None) -> None:
        self.file = MapFile(path)
        self.name = self.file.name
        self._paintings: dict[ProfileName, Paintings] = {}

    @property
    def title(self) -> str:
        return self.name.replace("_", " ").title()

    @cached_property
    def profiles(self) -> list[ProfileName]:
        """Those for which the map has streets."""
        found = [name for name, profile in PROFILES.items() if self.file.network(profile)]
        if not found:
            raise RoutingError(f"{self.file.path.name} has no streets to route on.")
        return found

    @cached_property
    def scenery(self) -> Streets:
        if (streets := self.file.scenery()) is None:
            raise RoutingError(f"{self.file.path.name} has no streets to draw.")
        return streets

    def paintings(self, profile: ProfileName) -> Paintings:
        if profile not in self._paintings:
            self._paintings[profile] = Paintings(
                self.file.required_network(profile), self.file.folder.name
            )
        return self._paintings[profile]

    def plan(self, request: Request) -> Plan:
        _, preference = self.paintings(request.profile).paint(request.operations)
        return plan_from(request.search(preference), request.allowance)
