"""What the pages send: questions for routes, and Dash's one callback, which lays a page out."""

import json

OWN_PAGE = {"X-Wellworn": "page", "Origin": "http://localhost"}
ANSWERS = "/page/answers"
CALLBACK = "/_dash-update-component"


def call_for(path):
    return {
        "output": "shown-page.children",
        "outputs": {"id": "shown-page", "property": "children"},
        "inputs": [{"id": "address", "property": "pathname", "value": path}],
    }


def outcome_of(reply):
    """Returns the status and the body with which a job's lines end."""
    last = json.loads(reply.text.splitlines()[-1])
    return last["status"], last["body"]
