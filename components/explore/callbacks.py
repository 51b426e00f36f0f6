"""The explore page's one call to the server. assets/js/explore/gate.js decides when to make it."""

from typing import Any

from dash import ClientsideFunction, Dash, Input, Output

from server.answers import answer
from server.cities import Cities

_UNEXPECTED = "Something went wrong on the server. Your painting is safe; try another change."


def connect(app: Dash, cities: Cities) -> None:
    @app.callback(
        Output("answer", "data"),
        Input("question", "data"),
        running=[(Output("call", "title"), "open", "closed")],
        prevent_initial_call=True,
    )
    def reply(question: object) -> dict[str, Any]:
        serial = question.pop("serial", None) if isinstance(question, dict) else None
        try:
            return answer(cities.named, question) | {"serial": serial}
        except Exception:
            app.logger.exception("A question could not be answered.")
            return {"problem": _UNEXPECTED, "serial": serial}

    app.clientside_callback(
        ClientsideFunction("wellworn", "deliver"),
        Input("answer", "data"),
        prevent_initial_call=True,
    )
