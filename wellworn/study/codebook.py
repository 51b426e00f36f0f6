"""Lists the exported tables' columns, and what each means."""

from wellworn.study.protocol import Choice, Likert, Protocol
from wellworn.study.submissions import EVENTS

_WHO = {
    "participant": "A name that is unique in the study",
    "version": "Of the protocol, maps, timing, rules, drawing and screens, as in versions.json",
    "simulated": "1 for a simulated participant of a rehearsal, 0 for a person",
    "condition": "The between-subject condition",
}
_WHERE = {
    "screen": "Its place among all this participant's screens, from 0",
    "step": "The step's id",
}
_TRIAL = {"trial": "The trial's id", "practice": "1 for a practice trial"}

COLUMNS: dict[str, dict[str, str]] = {
    "participants": _WHO
    | {
        "status": "completed, in_progress, abandoned, screened_out, failed_checks or withdrew",
        "place": "The place in the condition, from 0. It gives the row of each Latin square",
        "seed": "The seed of this participant's draws and shuffles, after an s",
        "city": "The city that they picked, where there was a choice",
        "started": "When they consented, in UTC",
        "seconds": "From then to their last contact",
        "last_step": "The last step that they answered",
        "failed_checks": "The number of attention checks that they failed",
        "window_px": "The width of their browser's window. Under 760, the panel is below the map",
        "painted_km": "The length of the streets that they painted",
        "strokes": "The strokes and areas in that painting",
    },
    "trials": _WHO
    | _WHERE
    | _TRIAL
    | {
        "type": "choose or detour",
        "number": "Its place within its step, from 1",
        "variant": "The within-subject condition",
        "hidden": "What the protocol hid: plot, numbers, epsilon",
        "window_width": "Of their browser's window at the answer, in CSS pixels",
        "window_height": "Of that window, in CSS pixels",
        "loads": "How often it was put on a screen: more than 1 after a reload or in two tabs",
        "seen_ms": "How long it was there, fully loaded and in a visible tab, summed over those",
        "plot_seen": "1 if the plot was in view from its top to its bottom at some time",
        "plot_seen_ms": "How long it was so",
        "ends": "fixed; drawn; or fallback, the best of draws of which none met the margin",
        "tries": "The number of draws",
        "gap": "The least difference in T or U between two alternatives, over the shortest T",
        "preferred_km": "The length of the preferred streets",
        "repainted": "1 where they had to paint again, as in another browser",
        "lacking": "1 where no placebo was found",
        "map": "The beginning of the map file's digest, after an m",
        "epsilon_given": "For choose: the MPNSP's ε. For detour: where the slider started",
        "alpha": "For choose: the weight of the weighted sum",
        "chosen": "For choose: the kind of route that was chosen. Empty where there was only one",
        "epsilon": "For detour: the detour accepted, as a share of the shortest time",
        "epsilon_taken": "For detour: the detour of the best route within that",
        "response_ms": "From its last appearing, loaded, to the answer, by the browser's clock",
        "timing": "realistic, with delays and hills; or free-flow",
        "rules": "The version of the rules of the road under which its routes were found",
        "drawing": "The version of the way in which ends and placebos are drawn",
        "screens": "The version of the screens' look. It is empty for the first",
    },
    "alternatives": _WHO
    | _WHERE
    | _TRIAL
    | {
        "position": "Its place in the list, from 1",
        "kind": "shortest, mpnsp, mpup, weighted or placebo. In choose, + joins equal routes",
        "label": "The letter that it had",
        "colour": "The colour that it had",
        "total_s": "T, in seconds",
        "unpreferred_s": "U, in seconds",
        "length_m": "In metres",
        "turns": "The steps of its directions, without the first and the last",
        "seen": "1 if its card was in view from its top to its bottom at some time",
        "seen_ms": "How long it was so",
        "chosen": "1 for the route chosen; for detour, the best within the detour",
    },
    "answers": _WHO
    | _WHERE
    | {
        "type": "The step's type",
        "shown_ms": "When it last appeared: milliseconds since 1970, by the browser's clock",
        "response_ms": "From then to the answer",
        "answer": "For an attention check: the option chosen",
        "passed": "For an attention check: 1 if that was right",
    },
    "events": _WHO
    | _WHERE
    | {
        "visit": "One load of the page",
        "number": "Counts the events of a visit. A gap means that a tab closed while offline",
        "at_ms": "Milliseconds since 1970, by the browser's clock",
        "kind": ". ".join(f"{kind}: {meaning}" for kind, meaning in EVENTS.items()),
        "value": "As its kind says",
    },
}


def question_column(question_id: str) -> str:
    """Returns the column of participants.csv that holds the answers to a question."""
    return "q_" + question_id.replace("-", "_")


def columns_for(protocols: list[Protocol]) -> dict[str, dict[str, str]]:
    """Returns each table's columns, with one for each question of any version.

    A question is described by its latest wording.
    """
    asked = {}
    for question in (question for protocol in protocols for question in protocol.questions):
        scale = ""
        if isinstance(question, Likert):
            scale = f" (1 = {question.labels[0]}, {question.points} = {question.labels[1]})"
        elif isinstance(question, Choice):
            scale = f" ({' | '.join(question.options)})"
        asked[question_column(question.id)] = question.text + scale
    columns = COLUMNS | {"participants": COLUMNS["participants"] | asked}
    if any(protocol.store_geometry for protocol in protocols):
        columns["alternatives"] = columns["alternatives"] | {
            "geometry": "The route as WKT, in lon/lat"
        }
    return columns
