"""Adds a study to a worker's server."""

import os
from dataclasses import dataclass

import flask
from sqlalchemy import URL

from components.service.cities.offered import Cities
from components.service.settings import Settings
from wellworn.study.database import opened
from wellworn.study.edition import Edition
from wellworn.study.endpoints import SECRET_SETTING, study_endpoints
from wellworn.study.host import Host
from wellworn.study.ledger import Ledger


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
