"""Serves a study's HTTP routes: the participant's, and the researcher's behind a secret."""

import hmac
import io
import logging
import zipfile
from collections import defaultdict
from typing import Any

import flask
from sqlalchemy.exc import SQLAlchemyError

from components.service.http.bodies import body
from components.service.http.guards import require_own_page
from components.service.http.jobs import STUDIES, Job
from components.service.http.problems import problem
from components.service.settings import Settings
from wellworn.study.export import PLATFORM_IDS, exported_files
from wellworn.study.host import Host
from wellworn.study.messages import Submission
from wellworn.study.records import read_records
from wellworn.study.report import report_html

SECRET_SETTING = "WELLWORN_STUDY_SECRET"
_MOST_BYTES = 4 * 2**20


def study_endpoints(host: Host, secret: str, settings: Settings) -> flask.Blueprint:
    prefix = settings.prefix
    routes, name = flask.Blueprint("study", __name__, url_prefix=prefix), host.ledger.study
    routes.register_error_handler(SQLAlchemyError, _database_trouble)

    @routes.post(f"/page/study/{name}/<any(letters, trial, withdrawal):what>")
    def from_participant(what: str) -> dict[str, Any]:
        require_own_page(settings)
        submission = Submission.model_validate_json(body(_MOST_BYTES))
        replies = {"letters": host.reply_to, "trial": host.trial_for, "withdrawal": host.withdraw}
        return Job(lambda: replies[what](submission), STUDIES).result()

    @routes.get(f"/page/study/{name}/images/<image>")
    def for_text(image: str) -> flask.Response:
        response = flask.jsonify(host.image_named(image) or flask.abort(404, "No such image."))
        response.headers["Cache-Control"] = "private, max-age=86400"  # its name is its hash
        return response

    @routes.get(f"/study/{name}/results/")
    def with_slash() -> Any:
        return flask.redirect(f"{prefix}/study/{name}/results")

    @routes.get(f"/study/{name}/results", defaults={"file": ""})
    @routes.get(f"/study/{name}/results/<file>")
    def for_researcher(file: str) -> flask.Response:
        if not secret:
            return problem(
                403, f"This is closed until the server is started with {SECRET_SETTING}."
            )
        given = flask.request.authorization and flask.request.authorization.password
        if not hmac.compare_digest((given or "").encode(), secret.encode()):
            refusal = problem(401, "Give the study's secret as the password, with any name.")
            refusal.headers["WWW-Authenticate"] = 'Basic realm="Wellworn", charset="UTF-8"'
            return refusal
        response = _download(host, file) if file else _live_page(host, f"{prefix}/study/{name}")
        response.headers["Cache-Control"] = "no-store"
        return response

    return routes


def _live_page(host: Host, address: str) -> flask.Response:
    previews: dict[str, dict[str, str]] = defaultdict(dict)
    for condition in (protocol := host.edition.protocol).conditions:
        for step in protocol.steps_for(condition):
            previews[step.id][condition] = (
                f"{address}#preview={host.preview_key}&condition={condition}&step={step.id}"
            )
    records = read_records(host.ledger, with_events=False)
    return flask.Response(report_html(records, downloads=f"{address}/results", previews=previews))


def _download(host: Host, file: str) -> flask.Response:
    if file not in (PLATFORM_IDS, "data.zip"):
        flask.abort(404, "There is no such download.")
    files = exported_files(read_records(host.ledger))
    content = io.BytesIO(files.pop(PLATFORM_IDS).encode())
    if file == "data.zip":
        with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
            for name, text in files.items():
                archive.writestr(name, text)
        content.seek(0)
    return flask.send_file(content, as_attachment=True, download_name=f"{host.ledger.study}-{file}")


def _database_trouble(error: Exception) -> flask.Response:
    """Logs a database error and returns a 503, after which the browser tries again.

    The driver's words may quote a row, so they are not logged.
    """
    cause = getattr(error, "orig", error)
    detail = getattr(cause, "sqlite_errorname", "")
    logging.getLogger(__name__).error("The database failed: %s %s", type(cause).__name__, detail)
    return problem(503, "The study's database does not answer.")
