"""Reads a table, whether it is a CSV file as people save it or a table in memory.

Tables of GPS fixes and tables of pairs are both read here, and their coordinates in
`coordinates.py`. So a way of writing a table that works for one works for the other.
"""

import csv
import io
import re
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from itertools import islice
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from routing.arrays import Bools
from routing.checkpoints import checkpoint
from routing.errors import RoutingError
from routing.folding import fold_text
from routing.reading.limits import require_few_points
from routing.reading.text import decoded

if TYPE_CHECKING:
    from pandas import DataFrame, Series

_HEADER_WITHIN = 50  # rows from the top
_MOST_CELLS = 60_000_000
_MOST_COLUMNS = 8  # that are kept for one kind of title, since each takes memory
_COMMENT = r"#(?![A-Z/0]+[!?])"  # but not a spreadsheet's #DIV/0!
_TOTALS = r"(?i)\W*(totals?|sum|summe|average|mean)\W*"
_UNITS = r"(?i)\W*(deg|dd|grad|semicircle)"


class NoHeader(RoutingError):
    """A CSV file lacks the columns that were looked for."""


class Table(NamedTuple):
    """A table whose columns go by their numbers, since titles may be blank or repeated."""

    name: str
    titles: list[str]
    cells: "DataFrame"  # indexed by a file's line numbers, or as it was given
    is_file: bool = True

    def rows(self, chosen: Any) -> "Table":
        return self._replace(cells=self.cells[chosen])

    def column(self, number: int) -> "Series":
        """Returns a column's cells. It raises if another has the same title and other cells."""
        title = plain_title(self.titles[number])
        for other in self.cells.columns.drop(number):
            is_repeated = plain_title(self.titles[other]) == title
            if is_repeated and self.text(other).tolist() != self.text(number).tolist():
                raise RoutingError(
                    f"{self.name} has two different columns named {self.titles[number]!r}. "
                    "Rename or remove one."
                )
        return self.cells[number]

    def text(self, number: int) -> "Series":
        """Returns a column's cells as text, which those of a file are already."""
        cells = self.cells[number]
        return cells if self.is_file else cells.astype(object).map(str).astype(object)

    def is_total(self) -> Bools:
        """Returns which rows are the totals that a spreadsheet has beneath its data."""
        labels = [str(cell) for cell in self.cells[0].iloc[-10:]]
        last, above = labels[-9:], labels[:-9]  # A label that the data has too is no total.
        is_total = np.zeros(len(self.cells), bool)
        is_total[-9:] = [bool(re.fullmatch(_TOTALS, each)) and each not in above for each in last]
        return is_total

    def is_filler(self, number: int) -> Bools:
        """Returns which rows have no word, are a comment, or have this column's title or unit."""
        cells = self.text(number)
        is_blank = self.cells.map(lambda cell: not re.search(r"\w", str(cell))).all(axis=1)
        is_heading = (cells == self.titles[number]) | cells.str.match(_UNITS)
        return (is_blank | is_heading | self.text(0).str.match(_COMMENT)).to_numpy(bool)

    def fault(self, row: int, columns: Iterable[int], wanted: str) -> str:
        """Returns a sentence that shows the cells of a row that could not be read."""
        shown = " and ".join(repr(str(self.cells[each].iat[row])[:30]) for each in columns)
        place = f"{self.name}, {'line' if self.is_file else 'row'} {self.cells.index[row]}"
        return f"{place}, has {shown} where {wanted} should be."


def plain_title(title: str) -> str:
    """Returns a title's letters and digits, without case and accents.

    >>> plain_title(" Länge (°) ")
    'lange'
    """
    return re.sub(r"[\W_]", "", fold_text(title.replace("º", "")))


def columns_titled(plain_titles: list[str], *patterns: str) -> list[int]:
    """Returns the columns whose titles match a pattern, those of the first pattern first."""
    found = (
        number
        for pattern in map(re.compile, patterns)
        for number, title in enumerate(plain_titles)
        if pattern.fullmatch(title)
    )
    return list(dict.fromkeys(found))[:_MOST_COLUMNS]


def as_data_frame(table: Any) -> "DataFrame | None":
    """Returns a DataFrame, a list of dicts or a dict of lists as a DataFrame, or else None.

    Its titles are text, and a named index is among its columns too.
    """
    is_rows = isinstance(table, list | tuple) and {isinstance(r, Mapping) for r in table} == {True}
    is_columns = isinstance(table, Mapping) and {isinstance(key, str) for key in table} == {True}
    if not (is_rows or is_columns or hasattr(table, "columns")):
        return None
    import pandas  # slow to import

    try:
        if not isinstance(table, pandas.DataFrame):
            table = pandas.DataFrame(table, dtype=object).infer_objects()
    except ValueError as error:
        raise RoutingError("A table's columns must be lists of one length.") from error
    if table.columns.nlevels > 1:
        raise RoutingError("A table must have one level of column titles, not several.")
    table = table.rename(columns=str)
    levels = [each for each in table.index.names if each and str(each) not in table]
    return table.assign(**{str(each): table.index.get_level_values(each) for each in levels})


def read_csv(
    content: bytes,
    name: str,
    rank: Callable[[list[str]], int],
    wanted: str,
    needed: Callable[[list[str]], Iterable[int]] | None = None,
) -> Table:
    """Returns a CSV file's cells as text, whatever its encoding and its delimiter.

    Args:
        content: The file's bytes.
        name: What messages call the file.
        rank: Says how well a row's plain titles suit the caller, and 0 for not at all. The best
            row near the top is the header.
        wanted: The titles that a message asks for, if no row suits.
        needed: Chooses by the plain titles which columns to keep. Without it, all are kept.
    """
    import pandas  # slow to import

    require_few_points(lines := max(content.count(b"\n"), content.count(b"\r")), name)
    text = decoded(content).replace("\0", "").replace("\r\n", "\n").replace("\r", "\n")
    if text[text.rfind("\n") + 1 :].count('"') % 2:  # A recording may break off within quotes.
        text += '"'
    if not (header := _find_header(text, rank)):
        raise NoHeader(f"{name} has no columns named {wanted}.")
    delimiter, header_line, titles = header
    if max(text.count(delimiter), lines * (len(titles) - 1)) > _MOST_CELLS:
        raise RoutingError(f"{name} is over the limit of {_MOST_CELLS:,} cells.")

    surplus = len(titles)  # One more column takes what a row has beyond its header.
    numbers = delimiter.join(map(str, range(surplus + 1)))
    body = "\n".join([numbers, *text.split("\n", header_line)[header_line:]])
    chosen = needed(list(map(plain_title, titles))) if needed else range(surplus)
    kept = sorted({0, *chosen, surplus})
    try:
        cells = pandas.read_csv(
            io.BytesIO(body.encode()),
            sep=delimiter,
            usecols=kept,
            dtype=object,
            na_filter=False,
            index_col=False,
            skip_blank_lines=False,
            skipinitialspace=True,
        )
    except ValueError as error:
        raise RoutingError(f"{name} is not CSV, or has a quote that is never closed.") from error
    cells.columns, cells.index = kept, cells.index + header_line + 1
    checkpoint()
    for line, start, beyond in cells.loc[cells[surplus] != "", [0, surplus]].itertuples():
        if beyond.strip() and not start.startswith("#"):
            advice = "If its numbers have decimal commas, save it with semicolons."
            raise RoutingError(f"{name}, line {line}, has more cells than its header. {advice}")
    return Table(name, titles, cells.drop(columns=surplus))


def _find_header(text: str, rank: Callable[[list[str]], int]) -> tuple[str, int, list[str]] | None:
    """Returns the delimiter, and the header's line number and titles."""
    found = []
    for delimiter in ",;\t| ":
        rows = csv.reader(io.StringIO(text[: 2**16]), delimiter=delimiter, skipinitialspace=True)
        with suppress(csv.Error):
            for row in islice(rows, _HEADER_WITHIN):
                if fit := rank(list(map(plain_title, row))):
                    merit = delimiter != " ", fit, len(row)
                    found.append((merit, (delimiter, rows.line_num, row)))
    return max(found, key=lambda each: each[0])[1] if found else None
