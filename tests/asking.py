"""What the pages send: questions for routes, and Dash's one callback, which lays a page out."""

ANSWERS = "/page/answers"
CALLBACK = "/_dash-update-component"


def call_for(path):
    return {
        "output": "shown-page.children",
        "outputs": {"id": "shown-page", "property": "children"},
        "inputs": [{"id": "address", "property": "pathname", "value": path}],
    }
