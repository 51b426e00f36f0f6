"""Serves the HTTP routes that a participant's browser calls."""

from typing import Any

import flask

from components.service.http.bodies import body
from components.service.http.guards import require_own_page
from components.service.http.jobs import STUDIES, Job
from components.service.settings import Settings
from wellworn.study.host import Host
from wellworn.study.submissions import Submission
from wellworn.study.texts import image_name

_MOST_BYTES = 4 * 2**20


def participant_endpoints(host: Host, settings: Settings) -> flask.Blueprint:
    """Returns the routes for a participant's submissions, trials and images."""
    routes = flask.Blueprint("study", __name__)
    # The images of every version, as data URLs, by the names that the page asks for.
    editions = host.ledger.editions().values()
    images = {image_name(url): url for each in editions for url in each.images.values()}
    replies = {
        "submissions": host.reply_to,  # answers and events
        "trial": host.trial_for,
        "return": host.resume,
        "handover": host.hand_over,
        "withdrawal": host.withdraw,
    }

    @routes.post(f"/<any({', '.join(replies)}):what>")
    def reply(what: str) -> dict[str, Any]:
        require_own_page(settings)
        submission = Submission.model_validate_json(body(_MOST_BYTES))
        return Job(lambda: replies[what](submission), STUDIES).result()

    @routes.get("/images/<name>")
    def image(name: str) -> flask.Response:
        response = flask.jsonify(images.get(name) or flask.abort(404, "No such image."))
        response.headers["Cache-Control"] = "private, max-age=86400"  # its name is its hash
        return response

    return routes
