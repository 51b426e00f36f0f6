"""Splits names and searches into terms, and knows which terms mean the same."""

import re
from collections import defaultdict
from functools import cache

from routing.folding import fold_text

LONGEST_TERM = 28  # characters

# Each abbreviation, and what it can stand for.
_ABBREVIATIONS = {
    # The points of the compass.
    "n": "north nord norte noord norra", "s": "south sud sur sul zuid sodra san santa santo sao",
    "e": "east est este", "w": "west", "o": "ost oost oeste ouest ovest ostra",
    "ne": "northeast nordest noreste", "nw": "northwest nordwest", "se": "southeast sudest sureste",
    "sw": "southwest sudwest", "no": "nordost noroeste", "so": "sudost suroeste",
    # Kinds of street and of place.
    "st": "street saint sankt sint", "str": "strasse straat street strada", "rd": "road",
    "ave": "avenue", "av": "avenue avenida avinguda", "avda": "avenida", "ln": "lane",
    "blvd": "boulevard", "bd": "boulevard", "dr": "drive doktor doctor", "ct": "court",
    "pl": "place platz plaza plein", "sq": "square", "ter": "terrace", "terr": "terrace",
    "cir": "circle", "cres": "crescent", "cl": "close", "gdns": "gardens", "aly": "alley",
    "hwy": "highway", "fwy": "freeway", "pkwy": "parkway", "expy": "expressway", "trl": "trail",
    "wy": "way", "pk": "park", "ctr": "center centre", "hts": "heights", "mt": "mount",
    "ft": "fort", "stn": "station", "c": "calle carrer", "ctra": "carretera", "pso": "paseo",
    "pza": "piazza plaza", "ple": "piazzale", "vle": "viale", "cso": "corso", "v": "via",
    "r": "rua rue", "tv": "travessa", "rte": "route", "ch": "chemin", "fg": "faubourg",
    "ul": "ulica", "ул": "улица", "пер": "переулок", "пр": "проспект", "пл": "площадь",
    "hbf": "hauptbahnhof", "bhf": "bahnhof", "bf": "bahnhof",
    # Titles.
    "ste": "sainte", "sta": "santa", "prof": "professor", "jr": "junior",
}  # fmt: skip
# The same for the end of a word, as in "Pontstr.".
_ENDINGS = {"str": "strasse straat", "pl": "platz plein", "g": "gasse gatan gade", "v": "vagen vej"}
_SWAPPED_ENDINGS = [
    pair
    for short, endings in _ENDINGS.items()
    for ending in endings.split()
    for pair in ((short, ending), (ending, short))
]
# The ordinals from the first on, by what follows their digits.
_ENGLISH_ORDINALS = (
    "first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth thirteenth "
    "fourteenth fifteenth sixteenth seventeenth eighteenth nineteenth"
)
_TENS = "twenty thirty forty fifty sixty seventy eighty ninety"
_OTHER_ORDINALS = (
    ("", "erste zweite dritte vierte funfte sechste siebte achte neunte zehnte"),
    ("", "erster zweiter dritter vierter funfter sechster siebter achter neunter zehnter"),
    ("a", "primera segunda tercera cuarta quinta sexta septima octava novena decima"),
    ("o", "primero segundo tercero cuarto quinto sexto septimo octavo noveno decimo"),
    ("e", "eerste tweede derde vierde vijfde zesde zevende achtste negende tiende"),
    ("e", "premiere deuxieme troisieme quatrieme cinquieme sixieme septieme huitieme neuvieme"),
    ("er", "premier"),
)
# Thai, Korean, Japanese and Chinese.
_UNSPACED = "\u0e00-\u0eff\u1100-\u11ff\u3040-\u30ff\u3400-\u9fff"

# What is rewritten in a folded text, in this order, before it is split into words.
_REWRITES = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"\b(north|south|nord|sud)[ -](east|west|ost|est)\b", r"\1\2"),
        (r"\b([ns])\. ?([ew])\b", r"\1\2"),
        (rf"\b({_TENS.replace(' ', '|')})[ -]({'|'.join(_ENGLISH_ORDINALS.split()[:9])})", r"\1\2"),
        (r"(?<=[aou])e|['’](?=s\b)", ""),  # so that "ue" is "ü"
        (r"(?<=\d)[号號番]", " "),
        (rf"(?<=[^\W\d]{{3}})(?=\d)|(?<=[{_UNSPACED}])(?=\d)|(?<=\d)(?=[{_UNSPACED}])", " "),
    )
]
_LOOSE_LETTER = re.compile(r"(?i)(?<=\d)\s*[ /-]\s*(?=([a-z]|bis|ter)\b)")


def terms_of(text: str) -> list[str]:
    """Returns the words of a name or of a search, in the one spelling that the index has.

    >>> terms_of("Mühlenstr.12"), terms_of("MUEHLENSTRASSE 12a"), terms_of("N.E. John's")
    (['muhlenstr', '12'], ['muhlenstrasse', '12a'], ['ne', 'johns'])
    """
    plain = fold_text(text)
    for pattern, replacement in _REWRITES:
        plain = pattern.sub(replacement, plain)
    return [word[:LONGEST_TERM] for word in re.findall(r"[^\W_]+", plain)]


def with_house_letters_joined(text: str) -> str:
    """Returns a text in which a single letter after a number is a part of that number.

    >>> with_house_letters_joined("12 A Mill Lane, 3-b")
    '12A Mill Lane, 3b'
    """
    return _LOOSE_LETTER.sub("", text)


def is_unspaced(word: str) -> bool:
    """Returns whether a word is in a script that puts no spaces between the words of a name."""
    return bool(re.match(f"[{_UNSPACED}]", word))


def spellings_of(term: str) -> list[str]:
    """Returns a term and those that mean the same.

    >>> spellings_of("fifth"), spellings_of("domplatz")
    (['5th', 'fifth'], ['dompl', 'domplatz'])
    """
    found = {term, *_synonyms().get(term, ())}
    for old, new in _SWAPPED_ENDINGS:
        if term.endswith(old) and len(term) > len(old) + 2:
            found.add(term.removesuffix(old) + new)
    return sorted(found)


@cache
def _synonyms() -> dict[str, set[str]]:
    """Returns for each word its abbreviations, and for those the words and their other ones."""
    pairs = [(short, word) for short, words in _ABBREVIATIONS.items() for word in terms_of(words)]
    pairs += [(_in_digits(number), terms_of(word)[0]) for number, word in _english_ordinals()]
    for ending, words in _OTHER_ORDINALS:
        pairs += [(f"{number}{ending}", word) for number, word in enumerate(terms_of(words), 1)]
    synonyms = defaultdict(set)
    for short, word in pairs:
        synonyms[word].add(short)
    for short, word in pairs:
        synonyms[short] |= {word, *synonyms[word]}
    return synonyms


def _english_ordinals() -> list[tuple[int, str]]:
    """Returns the numbers up to 99, each with its ordinal as one word."""
    ordinals = list(enumerate(_ENGLISH_ORDINALS.split(), 1))
    for tens, word in enumerate(_TENS.split(), 2):
        ordinals.append((10 * tens, word.removesuffix("y") + "ieth"))
        ordinals += [(10 * tens + number, word + last) for number, last in ordinals[:9]]
    return ordinals


def _in_digits(number: int) -> str:
    """Returns an English ordinal such as "21st"."""
    ending = "th" if 10 < number < 14 else {1: "st", 2: "nd", 3: "rd"}.get(number % 10, "th")
    return f"{number}{ending}"
