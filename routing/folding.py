"""Folds case and accents away, so that a name is found however it is typed."""

import unicodedata

# Unicode does not split these into a plain letter and an accent.
_LETTERS = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "ð": "d", "ı": "i", "æ": "ae", "œ": "oe"})  # noqa: RUF001


def fold_text(text: str) -> str:
    """Returns a text in lower case and without accents.

    >>> fold_text("Große Øster-Allé")
    'grosse oster-alle'
    """
    letters = unicodedata.normalize("NFKD", text.casefold()).translate(_LETTERS)
    return "".join(letter for letter in letters if not unicodedata.combining(letter))
