"""Reads the names that an object has besides its own."""

import re

from routing.network.roads import Tags

# Such as `alt_name`, `name:fr` and `old_name:zh-Hans`.
_LANGUAGE = r":([a-z]{2,3}([-_]\w+)?|left|right)"
_OTHER_NAME = re.compile(
    rf"(alt|short|loc|reg|nat|int|official|old)_name({_LANGUAGE})?|name{_LANGUAGE}"
)


def other_names(tags: Tags) -> str:
    """Returns an object's old, short and foreign names as one text.

    >>> other_names({"name": "Mill Lane", "old_name": "Kiln Way", "name:etymology": "a mill"})
    'Kiln Way'
    """
    return " ".join(tags[key] for key in tags if "name" in key and _OTHER_NAME.fullmatch(key))
