"""The answers in docs/teaching.md, and what the lessons' notes claim, worked out afresh."""

import re
from pathlib import Path

import routing
from wellworn.learn.lessons import all_lessons
from wellworn.learn.race import MOST_LABELS
from wellworn.learn.sketch import MOST_EDGES, MOST_NODES, Sketch
from wellworn.learn.steps import MOST_COUNTED, MOST_STEPS, stepped
from wellworn.learn.zones import zone_graphs

DOCS = Path(__file__).parents[3] / "docs"
GUIDE = (DOCS / "teaching.md").read_text(encoding="utf-8")
ANSWER_TEXT = GUIDE.partition("### Answers")[2].partition("\n## ")[0]
ANSWERS = dict(re.findall(r"^(\d)\. (.*)", ANSWER_TEXT, re.M))
EDGES = all_lessons()["algo-u"].graphs[0].edges
HUNDREDTHS = [each / 100 for each in range(101)]


def query(edges=EDGES):
    return Sketch(edges=edges).preference, "s", "t"


def test_exercise_1():
    asked = query()
    paths = {each: "".join(routing.mpnsp(*asked, epsilon=each).nodes) for each in HUNDREDTHS}
    mpup = "".join(routing.mpup(*asked).nodes)
    most_preferred = [e for e, path in paths.items() if path == mpup]
    named = [e for e, path in paths.items() if path == "sabfeht"]
    after = HUNDREDTHS[HUNDREDTHS.index(named[-1]) + 1]
    assert (
        ANSWERS["1"]
        == f"ε = {most_preferred[0]}. From ε = {named[0]} up to, but not including, {after}."
    )


def test_exercise_2():
    rebuilt = query(EDGES.replace("f-i 1", "f-i 0.2"))
    found = [a for a in HUNDREDTHS if routing.sppz(*rebuilt, alpha=a).nodes == list("sabfiht")]
    assert ANSWERS["2"].startswith(f"From α = {found[0]} to {found[-1]},")


def test_exercise_3():
    edges = EDGES.replace("c-g 1", "c-g 1 P")
    count, best = len(zone_graphs(Sketch(edges=edges))["zones"]), routing.mpnsp(*query(edges))
    assert ANSWERS["3"].startswith(
        f"There is {count} zone, and U = {routing.mpup(*query(edges)).unpreferred:g}. "
        f"The MPNSP is still ({best.total:g}, {best.unpreferred:g})"
    )


def test_exercise_4():
    steps = stepped(Sketch(edges=EDGES, epsilon=0.4), set())["steps"][3:]
    pops = ", ".join(step["node"] for step in steps if step["kind"] in ("popped", "found"))
    bounds = ", ".join(dict.fromkeys(str(step["bound"] // 1000) for step in steps))
    assert ANSWERS["4"] == f"The pops are {pops}. The bounds are {bounds}."


def test_exercise_5():
    work = stepped(Sketch(edges=EDGES), {"4.3"})["work"]
    assert ANSWERS["5"].startswith(
        f"{work['now']['queued']} are queued and {work['now']['popped']} popped"
    )
    assert work["all"]["popped"] == work["now"]["popped"]


def test_the_line_rolls_over_at_four_ninths():
    assert [routing.sppz(*query(), alpha=a).total for a in (0.444, 0.445)] == [15, 10]


def test_either_of_two_streets_makes_a_shortest_path_the_mpup():
    unknown = re.findall(r"\w-\w \d(?! P)", EDGES)
    learned = {edge: routing.mpup(*query(EDGES.replace(edge, f"{edge} P"))) for edge in unknown}
    assert [edge for edge, route in learned.items() if route.total == 10] == ["s-d 4", "d-t 6"]


def test_lessons_are_called_by_their_names_since_their_numbers_shift():
    lessons = all_lessons()
    texts = [path.read_text(encoding="utf-8") for path in DOCS.glob("*.md")]
    texts += [lesson.before + lesson.after for lesson in lessons.values()]
    text = "\n".join(texts)
    assert re.findall(r"[Ll]essons? \d", text) == []
    assert set(re.findall(r"\]\(learn/([\w-]+)", text)) == {"algo-u"} <= lessons.keys()
    titles = {lesson.title for lesson in lessons.values()}
    assert {"The trade-off"} <= set(re.findall(r'lesson\S* "(.*?)"', text)) <= titles


def test_the_guide_lists_each_lesson_with_the_sections_of_the_paper_that_it_cites():
    rows = re.findall(r"^\| (.*?) \| `/learn/(.*?)` \|.*\| (.*?) \|$", GUIDE, re.M)
    listed = {name: (title, re.findall(r"[\d.]+", sections)) for title, name, sections in rows}
    assert listed == {
        name: (lesson.title, re.findall(r"Section\s(\d(?:\.\d)?)", lesson.after))
        for name, lesson in all_lessons().items()
    }


def test_the_guide_states_the_limits_of_the_code():
    text = " ".join(GUIDE.split())
    assert f"at most {MOST_NODES} nodes and {MOST_EDGES} edges" in text
    assert f"stops at {MOST_STEPS:,} steps, its count of work at {MOST_COUNTED:,} labels" in text
    assert f"on the city at {MOST_LABELS:,} labels" in text
