"""Decodes the text of users' files, however it was saved."""

from json import detect_encoding

from charset_normalizer import from_bytes


def decoded(content: bytes, declared: str | None = None) -> str:
    """Returns a file's text: in the encoding that it declares, in Unicode, or in Windows-1252.

    >>> decoded("Größe".encode("cp1252")), decoded("Größe".encode("utf-16-le"))
    ('Größe', 'Größe')
    """
    unicode = detect_encoding(content).removesuffix("-sig")
    match = from_bytes(
        content + bytes(len(content) % 2),  # UTF-16 that was cut short may end in half a letter
        cp_isolation=[declared or unicode, unicode, "cp1252", "latin_1"],
        preemptive_behaviour=declared is not None,
        # With no sample to judge, the first encoding that fits wins. Judged by its looks, a table
        # of numbers with a few Swedish names is taken for Chinese.
        steps=1,
        chunk_size=0,
    ).best()
    return str(match).lstrip("\ufeff").removeprefix("ï»¿").rstrip("\0\x1a")
