"""Adds a study to a worker's server."""

import os
from dataclasses import dataclass

import flask
from sqlalchemy import URL

from server.cities.offered import Cities
from server.settings import Settings
from study.database import opened
from study.edition import Edition
from study.endpoints import SECRET_SETTING, study_endpoints
from study.host import Host
from study.ledger import Ledger


@dataclass(frozen=True)
class Study:
    """Holds all that a worker needs to serve a study.

    It is read once, so that a worker that starts again does not see a file that was changed since.
    """

    name: str
    edition: Edition
    database: URL
    is_rehearsal: bool = False

    def ledger(self) -> Ledger:
        return Ledger(opened(self.database), self.name)

    def add_to(self, server: flask.Flask, cities: Cities, settings: Settings) -> None:
        host = Host(self.edition, self.ledger(), cities, self.is_rehearsal)
        server.register_blueprint(
            study_endpoints(host, os.environ.get(SECRET_SETTING, ""), settings)
        )
