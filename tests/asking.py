"""The planner's Dash callback, as it is on the wire."""

CALLBACK = "/_dash-update-component"


def call_with(question):
    return {
        "output": "answer.data",
        "outputs": {"id": "answer", "property": "data"},
        "inputs": [{"id": "question", "property": "data", "value": question}],
    }


def answer_in(reply):
    return reply["response"]["answer"]["data"]
