"""Tells participants apart: by the id in their link, and by their return code."""

import re
import secrets
from collections.abc import Mapping
from urllib.parse import quote

# What is kept of a link's query string.
PARAMETERS = ("PROLIFIC_PID", "STUDY_ID", "SESSION_ID", "participant")

_RANDOM_PART = re.compile(r"[0-9a-f]{24,}|[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}", re.IGNORECASE)
# A browser reads the "%DE" of a placeholder such as %DEVICE% as a broken letter, which is U+FFFD.
_PLACEHOLDER = re.compile(r"[%{}\[\]<>$\ufffd]")
_CODE_LETTERS = "23456789ABCDEFGHJKMNPQRSTVWXYZ"  # none of these is easily taken for another
_CODE_LENGTH = 10


def link_id(parameters: Mapping[str, str]) -> str | None:
    """Returns the id by which a link names its participant, if it has one."""
    return parameters.get("PROLIFIC_PID") or parameters.get("participant")


def is_unguessable(person_id: str) -> bool:
    """Says whether an id has a long random part, as Prolific's ids, UUIDs and `personal_id` have.

    Length alone proves nothing:

    >>> is_unguessable("participant-number-00000017"), is_unguessable(personal_id(17))
    (False, True)
    """
    return bool(_RANDOM_PART.search(person_id))


def is_placeholder(person_id: str) -> bool:
    """Says whether an id is what a platform should have replaced by the real one.

    >>> is_placeholder("%SURVEY_CODE%"), is_placeholder("{{%PROLIFIC_PID%}}"), is_placeholder("17")
    (True, True, False)
    """
    return bool(_PLACEHOLDER.search(person_id))


def personal_id(number: int) -> str:
    """Returns an id for a link that the researcher hands out: a number, and a random part."""
    return f"{number}-{secrets.token_hex(12)}"


def shown_id(person_id: str) -> str:
    """Returns an id as the page shows it, which is without its random part.

    >>> shown_id(personal_id(17)), shown_id("5f3c9a0b1d2e4f6a7b8c9d0e")
    ('17', '5f3c9a…')
    """
    return _RANDOM_PART.sub("", person_id).strip("-") or f"{person_id[:6]}…"


def new_return_code() -> str:
    """Returns a random code with which a participant opens their record in any browser."""
    return as_return_code("".join(secrets.choice(_CODE_LETTERS) for _ in range(_CODE_LENGTH)))


def as_return_code(typed: str) -> str:
    """Returns a return code as it is stored, however its case and its gaps were typed.

    >>> as_return_code(" k7qm2 xw9rt")
    'K7QM2-XW9RT'
    """
    letters, half = re.sub(r"[^0-9A-Z]", "", typed.upper()), _CODE_LENGTH // 2
    return f"{letters[:half]}-{letters[half:]}"


def with_ids(url: str, parameters: Mapping[str, str]) -> str:
    """Returns an ending's address with the participant's own ids in the place of their names.

    >>> with_ids("https://example.org/credit?code={participant}", {"participant": "a&b"})
    'https://example.org/credit?code=a%26b'
    """
    for name in PARAMETERS:
        url = url.replace(f"{{{name}}}", quote(parameters.get(name, ""), safe=""))
    return url
