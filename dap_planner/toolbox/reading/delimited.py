"""CSV files as spreadsheets and people save them.

GDAL takes the first line as the header and guesses no encoding, so we read these files ourselves.
"""

from __future__ import annotations

import codecs
import contextlib
import csv
import io
import re
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import Callable

from ...calibration.survey import are_few
from ...errors import InputError
from ...runtime.language import some, tr
from ...runtime.progress import Progress

SUFFIXES = (".csv", ".tsv", ".txt")
#: A header is sought this far down, below titles and notes.
HEADER_DEPTH = 30
_HEAD_CHARACTERS, _ROWS_PER_CHECK = 200_000, 20_000

#: A number at the start of a cell, or two within it, as in a position.
_NUMBERS = re.compile(r"^[-+(\s]*\d|\d[ °.,:]\d")

IsHeader = Callable[[Sequence[str]], bool]


def read_rows(
    path: Path, name: str, is_header: IsHeader, progress: Progress, may_skip: bool = False
) -> list[list[str]]:
    """Return a CSV file's header and the rows below it.

    If no row `is_header`, the widest row of words is taken for it. With ``may_skip``, a few rows
    that cannot be read, or are cut short, get a warning and are returned empty.
    """
    text = _decode(path.read_bytes(), name, progress)
    heads = [
        (is_header(cells), _is_words(cells), len(cells), -number, delimiter)
        for delimiter in ",;\t|"
        for number, cells in enumerate(
            islice(_split(text[:_HEAD_CHARACTERS], delimiter), HEADER_DEPTH)
        )
    ]
    if not heads:
        return [[]]
    *_, width, up, delimiter = max(heads, key=lambda head: head[:-1])
    lines = list(io.StringIO(text, newline=""))
    above = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    list(islice(above, -up))
    rows: list[list[str]] = []
    errors: dict[int, csv.Error] = {}
    for cells in _whole_rows(lines[above.line_num :], delimiter, width):
        if not len(rows) % _ROWS_PER_CHECK:
            progress.check()
        if isinstance(cells, csv.Error):
            errors[len(rows)] = cells
            if not (may_skip and rows and are_few(len(errors), len(lines))):
                raise _unreadable(name, *next(iter(errors.items())))
        rows.append([cell.strip() for cell in cells[:width]] if isinstance(cells, list) else [])
    if may_skip:
        _empty_bad_rows(rows, list(errors), name, progress)
    return [cells + [""] * (width - len(cells)) for cells in rows] or [[]]


def _empty_bad_rows(
    rows: list[list[str]], unread: list[int], name: str, progress: Progress
) -> None:
    """Empty the rows that are cut short, and warn of them and of those that could not be read.

    If many are short, their file just has no separators before empty values at the end.
    """
    short = [n for n, cells in enumerate(rows) if any(cells) and len(cells) < len(rows[0])]
    bad = sorted(unread + short) if are_few(len(short), len(rows)) else unread
    for number in bad:
        rows[number] = []
    if bad:
        cause = tr(
            "{name}: rows {rows} below the header have too many or too few values, or a stray "
            "quote.",
            name=name,
            rows=some(bad),
        )
        progress.warn(f"{cause} {tr('They are left out.')}")


def _whole_rows(lines: list[str], delimiter: str, width: int) -> Iterator[list[str] | csv.Error]:
    """Yield each row's cells, or why it cannot be read.

    A stray quote would swallow the lines below it, so reading goes on at the next line.
    """
    start = 0
    while start < len(lines):
        rest = (lines[number] for number in range(start, len(lines)))
        reader = csv.reader(rest, delimiter=delimiter, skipinitialspace=True, strict=True)
        lines_read = 0
        try:
            for cells in reader:
                if any(cell.strip() for cell in cells[width:]):
                    raise csv.Error(tr("it has more values than the header has names"))
                lines_read = reader.line_num
                if cells:
                    yield cells
        except csv.Error as error:
            yield error
        start += lines_read + 1


def _unreadable(name: str, row: int, cause: csv.Error) -> InputError:
    return InputError(
        tr(
            "{name}: row {row} below the header cannot be read: {cause}. Put quotes around "
            "values that hold the separator, or save the file again from a spreadsheet.",
            name=name,
            row=row,
            cause=cause,
        )
    )


def _is_words(cells: list[str]) -> bool:
    """Return whether cells could be a header, and not a title or the pieces of a row of values."""
    return sum(map(bool, cells)) > 1 and not any(map(_NUMBERS.search, cells))


def _split(text: str, delimiter: str) -> Iterator[list[str]]:
    lines = io.StringIO(text, newline="")
    with contextlib.suppress(csv.Error):
        yield from csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def _decode(raw: bytes, name: str, progress: Progress) -> str:
    """Return a file's text: UTF-16 if it is marked so, or else UTF-8, or else Windows-1252."""
    is_marked = raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = raw.decode("utf-16" if is_marked else "utf-8-sig")
    except UnicodeDecodeError:
        progress.warn(
            tr(
                "{name} is not in Unicode, so it is read as Windows-1252. If accents look wrong, "
                "save it as “CSV UTF-8”.",
                name=name,
            )
        )
        text = raw.decode("cp1252", "replace")
    return text.replace("\0", "").rstrip("\x1a")
