"""Decodes text, however it was saved."""

from charset_normalizer import from_bytes

_UTF_16_BY_FIRST_NUL = {0: "utf_16_be", 1: "utf_16_le"}  # where it has no byte-order mark


def decoded(content: bytes, declared: str | None = None) -> str:
    """Returns the text in the first encoding that fits, without any padding at its end."""
    stated = declared or _UTF_16_BY_FIRST_NUL.get(content.find(0, 0, 2), "utf_8")
    if 0 in content[:4]:  # UTF-16 that was cut short may end in half a letter
        content = content[: len(content) // 2 * 2]
    # Left to choose among all encodings, the library takes a short "Öst" for Chinese.
    order = ["utf_32", "utf_16", stated, "utf_8", "cp1252", "latin_1"]
    fits = from_bytes(content, cp_isolation=order, threshold=1e9, preemptive_behaviour=False)
    text = str(min(fits, key=lambda fit: order.index(fit.encoding)))
    return text.lstrip("\ufeff").removeprefix("ï»¿").rstrip("\0\x1a")
