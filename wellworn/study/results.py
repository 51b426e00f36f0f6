"""Serves the researcher's page of results and its downloads, behind a password."""

import hmac
import io
import zipfile
from collections import defaultdict

import flask

from components.service.http.problems import problem
from wellworn.study.export import PLATFORM_IDS, exported_files, platform_ids_csv
from wellworn.study.host import Host
from wellworn.study.records import read_records
from wellworn.study.report import report_html

SECRET_SETTING = "WELLWORN_STUDY_SECRET"


def results_endpoints(host: Host, secret: str, address: str) -> flask.Blueprint:
    """Returns the routes under `address`/results, where `address` is the participants' path."""
    routes = flask.Blueprint("study_results", __name__, url_prefix=f"{address}/results")
    routes.add_url_rule("/", "with_slash", lambda: flask.redirect(f"{address}/results"))

    @routes.before_request
    def require_secret() -> flask.Response | None:
        if not secret:
            return problem(
                403, f"This is closed until the server is started with {SECRET_SETTING}."
            )
        given = flask.request.authorization and flask.request.authorization.password
        if hmac.compare_digest((given or "").encode(), secret.encode()):
            return None
        refusal = problem(401, "Give the study's secret as the password, with any name.")
        refusal.headers["WWW-Authenticate"] = 'Basic realm="Wellworn", charset="UTF-8"'
        return refusal

    @routes.after_request
    def forbid_caching(response: flask.Response) -> flask.Response:
        response.headers["Cache-Control"] = "no-store"
        return response

    @routes.get("")
    def live_page() -> str:
        previews: dict[str, dict[str, str]] = defaultdict(dict)
        for condition in (protocol := host.edition.protocol).conditions:
            for step in protocol.steps_for(condition):
                place = f"preview={host.settled.preview_key}&condition={condition}&step={step.id}"
                previews[step.id][condition] = f"{address}#{place}"
        records = read_records(host.ledger, with_events=False)
        return report_html(records, downloads=f"{address}/results", previews=previews)

    @routes.get("/data.zip")
    def data() -> flask.Response:
        with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
            for name, text in exported_files(read_records(host.ledger)).items():
                archive.writestr(name, text)
        return _download(content.getvalue(), f"{host.ledger.study}-data.zip")

    @routes.get(f"/{PLATFORM_IDS}")
    def platform_ids() -> flask.Response:
        text = platform_ids_csv(read_records(host.ledger, with_events=False))
        return _download(text.encode(), f"{host.ledger.study}-{PLATFORM_IDS}")

    return routes


def _download(content: bytes, name: str) -> flask.Response:
    return flask.send_file(io.BytesIO(content), as_attachment=True, download_name=name)
