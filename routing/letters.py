"""Text as people type it when they look for a name."""

import unicodedata

_LETTERS = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "ð": "d", "ı": "i", "æ": "ae", "œ": "oe"})  # noqa: RUF001


def plain_letters(text: str) -> str:
    """Returns a text without case and accents.

    >>> plain_letters("Große Øster-Allé")
    'grosse oster-alle'
    """
    letters = unicodedata.normalize("NFKD", text.casefold()).translate(_LETTERS)
    return "".join(letter for letter in letters if not unicodedata.combining(letter))
