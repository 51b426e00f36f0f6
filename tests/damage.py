"""Hypothesis strategies that spoil a good input a little, so that a reader gets far into it."""

import copy
import re

from hypothesis import strategies as st

_ODD_VALUES = [
    *(None, True, 0, -1, 1, 2, 0.5, 91, 1e-320, 1e15, 1e308, -1e308, 2**63 - 1, 10**9),
    *("", " ", "1", "é\0", "../x", "a" * 300, [], {}, [[]], [None], [0, 0], {"type": "Polygon"}),
]
_ODD_WORDS = [
    *("", " ", "\n", "\r", "\0", '"', "'", ",", ";", "\t", "[", "]", "[[", "{", "=", "#", "\ufeff"),
    *("0", "-1", "1", "1e999", "nan", "inf", "9" * 30, "0.0", "1,5", "٣", "²", "true", "[]", "{}"),
    *('""', "2020-02-30T25:00:00Z", "9999-12-31T23:59:59-23:00", "1979-05-27"),
]


@st.composite
def damaged_json(draw, document):
    """With a few members removed, repeated, or replaced by odd values or by other members."""
    holder = [copy.deepcopy(document)]
    for _ in range(draw(st.integers(1, 3))):
        parent, key = holder, 0
        while isinstance(inner := parent[key], dict | list) and inner and draw(st.integers(0, 6)):
            keys = sorted(inner) if isinstance(inner, dict) else range(len(inner))
            parent, key = inner, draw(st.sampled_from(keys))
        harm = draw(st.sampled_from(["replace", "replace", "remove", "copy"]))
        if harm == "replace" or parent is holder:
            parent[key] = copy.deepcopy(draw(st.sampled_from(_ODD_VALUES)))
        elif harm == "remove":
            del parent[key]
        else:
            others = list(parent.values() if isinstance(parent, dict) else parent)
            parent[key] = copy.deepcopy(draw(st.sampled_from(others)))
    return holder[0]


@st.composite
def damaged_text(draw, text):
    """As bytes: with a few words replaced, in some encoding, and perhaps cut short."""
    words = re.findall(r'"[^"\n]*"|[\w.-]+|\s+|.', text)
    places, own = st.integers(0, len(words) - 1), sorted(set(words))
    for place in draw(st.lists(places, min_size=1, max_size=3)):
        words[place] = draw(st.sampled_from(_ODD_WORDS) | st.sampled_from(own))
    content = "".join(words).encode(draw(st.sampled_from(["utf-8", "utf-8", "utf-16"])))
    return content if draw(st.integers(0, 7)) else content[: draw(st.integers(0, len(content)))]
