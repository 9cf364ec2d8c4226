"""Text tables as people save them: any common encoding, separator and decimal mark."""

import codecs
import csv
import math
import re
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING

from dropbench.errors import DropbenchError, naming
from dropbench.io.files import opened

if TYPE_CHECKING:
    import pandas as pd

Row = tuple[int, list[str]]  # line number and cells

_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?")
_FIGURES = re.compile(r"[+\N{MINUS SIGN}-]?[.,]?\d([\d.,]*\d|\.)?([eE][+-]?\d+)?")
_COMMENT = re.compile(r"\s*#(?!N/A|[A-ZА-Я/0]+[!?])")  # but #DIV/0! is a spreadsheet's cell
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
_MISSING = {"", "-", "n/a", "#n/a", "na", "nan", "null", "none"}
_SEPARATORS = ("\t", ";", "|", " ", ",")  # a tie goes to the first: a comma may be a decimal mark


def read_table(path: str | Path) -> "pd.DataFrame":
    """A text table as a DataFrame, whose index is each row's line number in the file.

    Titles, comments (#) and empty rows are passed over, and no other row is. Stacked headers are
    joined; without a header the columns are numbered from 0. A column becomes numbers if every cell
    is a number or missing, and otherwise stays text.
    """
    import pandas as pd

    with naming(path):
        with opened(path) as file:
            rows = _split(_decode(file.read()))
        first = next((i for i in range(len(rows)) if _starts_data(rows[i : i + 3])), None)
        if first is None:
            raise DropbenchError("no rows of numbers found; is this a text table?")
        width = Counter(len(cells) for _, cells in rows[first:]).most_common(1)[0][0]
        header = [cells for _, cells in rows[:first] if _is_header(cells, width)]
        width = max([width, *(len(cells) for cells in header[-1:])])
        body = rows[first:]
        for line, cells in body:
            if any(cells[width:]):
                raise DropbenchError(f"line {line} has {len(cells)} cells, not {width}; correct it")
        columns = [_column([_cell(cells, i) for _, cells in body]) for i in range(width)]
    table = pd.DataFrame(dict(enumerate(columns)), pd.Index([n for n, _ in body], name="line"))
    table.columns = [
        " ".join(filter(None, (_cell(cells, i) for cells in header))) or i for i in range(width)
    ]
    return table


def number(cell: str) -> float | None:
    """The number in a cell, NaN if it is marked as missing, None if it is text."""
    cell = cell.replace("\N{MINUS SIGN}", "-")
    if _NUMBER.fullmatch(cell):
        return float(cell.replace(",", "."))
    return math.nan if cell.lower() in _MISSING else None


def _decode(raw: bytes) -> str:
    if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif raw[1::2].count(0) > len(raw) / 4:
        encoding = "utf-16-le"
    elif raw[::2].count(0) > len(raw) / 4:
        encoding = "utf-16-be"
    else:
        encoding = "utf-8-sig"
    try:
        text = raw.decode(encoding)
    except UnicodeDecodeError:
        # Digits are the same in every code page. Only Cyrillic has runs of letters beyond ASCII.
        cyrillic = re.search(rb"[\xc0-\xff]{3}|\xec\xec", raw)
        text = raw.decode("cp1251" if cyrillic else "cp1252", errors="replace")
    if "\0" in text:
        raise DropbenchError("not a text table, or a damaged one; save it as CSV")
    return text.rstrip("\x1a")


def _split(text: str) -> list[Row]:
    """The rows that hold anything, cut at the separator that gives the most numbers."""
    lines = [
        (n, line)
        for n, line in enumerate(text.splitlines(), 1)
        if line.strip() and not line.lower().startswith("sep=")
    ]

    def numeric_rows(separator: str) -> int:
        rows = [_cells(line, separator) for _, line in lines[-200:]]
        return sum(min(sum(bool(_FIGURES.fullmatch(c)) for c in cells), 2) for cells in rows)

    separator = max(_SEPARATORS, key=numeric_rows)
    rows = [(n, _cells(line, separator)) for n, line in lines if not _COMMENT.match(line)]
    # numpy.savetxt, gnuplot and others write the header as the last comment before the data.
    opening = [(n, line) for n, line in lines if rows and n < rows[0][0]][-1:]
    if opening and _count_numbers(rows[0][1]):
        rows.insert(0, (opening[0][0], _cells(opening[0][1].lstrip("# "), separator)))
        if _count_numbers(rows[0][1]):
            del rows[0]
    return [(n, cells) for n, cells in rows if any(cells)]


def _cells(line: str, separator: str) -> list[str]:
    if separator == " ":  # keep "x (mm)" together
        return [c.strip('"') for c in re.findall(r'"[^"]*"|\S+(?: [(\[][^)\]]*[)\]])?', line)]
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        cells = [line]
    return [cell.strip() for cell in cells]


def _cell(cells: list[str], index: int) -> str:
    return cells[index] if index < len(cells) else ""


def _count_numbers(cells: list[str]) -> int:
    return sum(cell.lower() not in _MISSING and number(cell) is not None for cell in cells)


def _starts_data(rows: list[Row]) -> bool:
    """A row starts the data if it has numbers, or gaps, and no row of names follows."""
    cells = rows[0][1]
    only_gaps = len(cells) > 1 and all(number(cell) is not None for cell in cells)
    if not (_count_numbers(cells) or only_gaps):
        return False
    names = [c for _, c in rows[1:] if sum(number(cell) is None for cell in c) > 1]
    return not any(not _count_numbers(c) and _count_numbers(cells) < 2 for c in names)


def _is_header(cells: list[str], width: int) -> bool:
    """A title fills one cell, or is a sentence; a header names the columns."""
    return (
        not _count_numbers(cells)
        and sum(map(bool, cells)) >= min(2, width)
        and (len(cells) <= width + 1)
    )


def _column(cells: list[str]) -> list[float | None] | list[str]:
    numbers = [number(cell) for cell in cells]
    if None in numbers:
        return cells
    commas = [cell for cell in cells if "," in cell]
    if commas and any("." in cell for cell in cells):
        raise DropbenchError(
            f"a column has both points and commas, as in {commas[0]}; "
            "save the table with one decimal mark and no thousands separators"
        )
    # 1,234 is a thousand and more if its neighbours are like 987.
    if commas and all(_GROUPED.fullmatch(cell) for cell in commas):
        others = [cell for cell in cells if "," not in cell]
        if any(abs(number(cell) or 0) > 99 for cell in others):
            raise DropbenchError(
                f"the comma in {commas[0]} could mark decimals or thousands; "
                "save the table without thousands separators"
            )
    return numbers
