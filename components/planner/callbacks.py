"""The planner's one call to the server. assets/js/planner/gate.js decides when to make it."""

from functools import partial
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, dcc, html

from routing import RoutingError
from server.cities.offered import Cities
from server.page.answers import answer
from server.traffic.askers import Askers
from server.traffic.turns import Busy, in_turn

_UNEXPECTED = "Something went wrong on the server. Your painting is safe; try another change."


def mailboxes() -> list[Any]:
    return [dcc.Store(id="question"), dcc.Store(id="answer"), html.Span(id="call", hidden=True)]


def connect(app: Dash, cities: Cities) -> None:
    askers = Askers()

    @app.callback(
        Output("answer", "data"),
        Input("question", "data"),
        running=[(Output("call", "title"), "open", "closed")],
        prevent_initial_call=True,
    )
    def reply(question: object) -> dict[str, Any]:
        sent = dict(question) if isinstance(question, dict) else {}
        tab, serial = str(sent.pop("tab", ""))[:32], str(sent.pop("serial", ""))[:32]
        work = partial(answer, cities.named, sent, askers.are_many)
        try:
            with askers.asking(tab, serial) as is_wanted:
                return in_turn(work, is_wanted) | {"serial": serial}
        except RoutingError as error:
            return {"problem": str(error), "serial": serial}
        except Busy:
            raise
        except Exception:
            app.logger.exception("A question could not be answered.")
            return {"problem": _UNEXPECTED, "serial": serial}

    app.clientside_callback(
        ClientsideFunction("wellworn", "deliver"),
        Input("answer", "data"),
        prevent_initial_call=True,
    )
