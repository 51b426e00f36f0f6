import routing
from routing.directions import directions

CIRCLE = {"junction": "roundabout"}


def test_steps_name_turns_streets_exits_and_what_is_preferred(draw):
    drawn = draw(
        """
                    t
                    |
                    n
                   / \\
              v---w   e---f
                   \\ /
            p       c
        s-----a-----b---z
              |       q
              y
        """,
        {
            "sa": {"name": "Low Road"},
            "abz": {"name": "Low Road"},
            "ay": {},
            "bc": {"name": "A&B <x>"},
            "cenwc": CIRCLE,
            "ef": {},
            "wv": {},
            "nt": {"name": "Top Street"},
        },
    )
    preference = drawn.preference(drawn.box("p", "q"))
    steps = directions(routing.shortest_path(preference, drawn["s"], drawn["t"]))
    assert [(step.text, round(step.metres, -1), round(step.preferred, 1)) for step in steps] == [
        ("Head east on Low Road", 600, 0.7),
        ("Turn left onto A&B <x>", 50, 1),
        ("At the roundabout, take exit 2 onto Top Street", 380, 0),
        ("Arrive at the destination", 0, 0),
    ]
    assert tuple(steps[1].points[0].round(6)) == (round(drawn["b"].x, 6), round(drawn["b"].y, 6))
