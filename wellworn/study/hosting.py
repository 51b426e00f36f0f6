"""Adds a study to a worker's server."""

import logging
import os
from dataclasses import dataclass

import flask
from sqlalchemy import URL
from sqlalchemy.exc import SQLAlchemyError

from components.service.cities.offered import Cities
from components.service.endpoints import planner_endpoints
from components.service.http.problems import problem
from components.service.settings import Settings
from wellworn.study.database import open_database
from wellworn.study.edition import Edition
from wellworn.study.endpoints import participant_endpoints
from wellworn.study.host import Host
from wellworn.study.ledger import Ledger
from wellworn.study.planner_access import hide_other_pages, require_needed
from wellworn.study.results import SECRET_SETTING, results_endpoints


@dataclass(frozen=True)
class Study:
    """Holds all that a worker needs to serve a study.

    It is read once, so that a worker that starts again does not see a file that was changed since.
    """

    name: str
    edition: Edition
    database: URL
    is_rehearsal: bool = False
    with_planner: bool = False  # whether the server also has the map page, the lessons and the API

    def ledger(self) -> Ledger:
        return Ledger(open_database(self.database), self.name)

    def add_to(self, server: flask.Flask, cities: Cities, settings: Settings) -> None:
        """Registers the study's routes, and those of its planner unless the server has them all."""
        host = Host(self.edition, self.ledger(), cities, self.is_rehearsal)
        page, address = f"{settings.prefix}/page", f"{settings.prefix}/study/{self.name}"
        server.register_blueprint(
            participant_endpoints(host, settings), url_prefix=f"{page}/study/{self.name}"
        )
        secret = os.environ.get(SECRET_SETTING, "")
        server.register_blueprint(results_endpoints(host, secret, address))
        if not self.with_planner:
            hide_other_pages(server, settings.prefix, address)
            planner = planner_endpoints(cities, settings)
            planner.before_request(
                lambda: require_needed(host, flask.request.path.removeprefix(f"{page}/"))
            )
            server.register_blueprint(planner, url_prefix=page)
        server.register_error_handler(SQLAlchemyError, _database_trouble)


def _database_trouble(error: Exception) -> flask.Response:
    """Logs a database error and returns a 503, after which the browser tries again."""
    # The driver's own words may quote a row, so they are not logged.
    cause = getattr(error, "orig", error)
    detail = getattr(cause, "sqlite_errorname", "")
    logging.getLogger(__name__).error("The database failed: %s %s", type(cause).__name__, detail)
    return problem(503, "The study's database does not answer.")
