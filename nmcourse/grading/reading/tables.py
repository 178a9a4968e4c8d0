"""CSV files as people save them: any separator or encoding, and changed one cell at a time."""

import csv
import io
import math
import re
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from nmcourse.grading.reading.decoding import Decoded, decode, tidy
from nmlib.errors import InputError

SEPARATORS = ",;\t|"
MAX_BYTES = 50 * 2**20
WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
FORMULA_START = tuple("=+-@")


@dataclass
class Row:
    """One record: its tidied cells, and where each stands in the file's text."""

    line: int
    cells: list[str]
    spans: list[tuple[int, int]]

    def __getitem__(self, column: int | None) -> str:
        return self.cells[column] if column is not None and column < len(self.cells) else ""


@dataclass
class Table:
    """The rows of a file that are not blank. `csv` forgets the quoting, so it is read here."""

    path: Path
    source: Decoded
    text: str
    separator: str
    rows: list[Row]

    def with_column(
        self, column: int, values: Iterable[tuple[Row, str]], without: Collection[int] = ()
    ) -> bytes:
        """Replace some cells of one column, leave out the columns `without`, and keep the rest."""
        edits = []
        for row, value in values:
            missing = max(0, column + 1 - len(row.spans))
            start, end = (row.spans[-1][1],) * 2 if missing else row.spans[column]
            if self.separator in value or self.text[start:end].startswith('"'):
                value = f'"{value}"'
            edits.append((start, end, self.separator * missing + value))
        for row in self.rows:
            for start, end in (row.spans[k] for k in without if k < len(row.spans)):
                first = start == row.spans[0][0]
                edits.append((start, end + 1, "") if first else (start - 1, end, ""))
        pieces, done = [], 0
        for start, end, text in sorted(edits):
            pieces += [self.text[done:start], text]
            done = end
        return self.source.encode("".join(pieces) + self.text[done:])

    def remarks(self) -> list[str]:
        """Say so if the encoding was a guess."""
        if not self.source.guessed:
            return []
        return [
            f"{self.path.name} is not Unicode and was read as {self.source.encoding}. "
            "If names look wrong, give --encoding."
        ]


def read_table(path: Path, code_page: str | None = None, words: Iterable[str] = ()) -> Table:
    """Read a CSV file. See `decode` for `code_page` and `words`."""
    if path.stat().st_size > MAX_BYTES:
        raise InputError(f"{path} is over 50 MB, which is too large for a table of students.")
    data = path.read_bytes()
    if data.startswith(WORKBOOKS):
        raise InputError(f"{path} is a workbook or a zip. Save the table as CSV and give that.")
    try:
        source = decode(data, code_page, words)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    text = source.text
    separator, rows = _best_split(text)
    if rows and not any(any(row.cells[1:]) for row in rows):
        # Excel, expecting another separator, put each line into one cell and saved it so.
        lines = "".join(_unquote(text[slice(*row.spans[0])]) + "\r\n" for row in rows)
        inner, inner_rows = _best_split(lines)
        if len(inner_rows[0].cells) > 1 and all(len(row.cells) > 1 for row in inner_rows):
            text, separator, rows = lines, inner, inner_rows
    if not rows:
        raise InputError(f"{path} is empty.")
    return Table(path, source, text, separator, rows)


def _best_split(text: str) -> tuple[str, list[Row]]:
    """Split at the separator that gives most rows the same number of cells, and most cells."""
    if declared := re.match(r'"?sep=(.)"?[^\w\r\n]*(?=[\r\n])', text):
        return declared[1], _split(text, declared[1])[1:]

    def regularity(choice: tuple[str, list[Row]]) -> tuple[int, int]:
        widths = Counter(len(row.cells) for row in choice[1] if len(row.cells) > 1)
        return sum(widths.values()), max(widths, key=widths.__getitem__, default=0)

    return max(((mark, _split(text, mark)) for mark in SEPARATORS), key=regularity)


def _split(text: str, separator: str) -> list[Row]:
    ends = re.escape(separator) + r"\r\n"
    field = re.compile(rf'( *"(?:[^"]|"")*+"[^{ends}]*|[^{ends}]*)(\r+\n|[{ends}]|\Z)')
    rows, row, line = [], Row(1, [], []), 1
    for match in field.finditer(text):
        row.cells.append(_plain(match[1]))
        row.spans.append(match.span(1))
        line += match[1].count("\n")
        if match[2] != separator:
            if any(row.cells):
                rows.append(row)
            line += 1
            row = Row(line, [], [])
    return rows


def _unquote(raw: str) -> str:
    quoted = re.fullmatch(r' *"(.*)"\s*', raw, re.DOTALL)
    return quoted[1].replace('""', '"') if quoted else raw


def _plain(raw: str) -> str:
    """A cell's text, without quotes or the marks that make a spreadsheet keep it as text."""
    text = tidy(_unquote(raw).replace("\x1a", ""))
    if formula := re.fullmatch(r'="(.*)"', text):
        return formula[1]
    return re.sub(r"^'(?=[=+\-@\d])", "", text)


def format_table(rows: Iterable[Sequence[str]], separator: str) -> bytes:
    """CSV that Excel opens as UTF-8, and in which no text can act as a formula."""
    out = io.StringIO()
    for row in rows:
        cells = ["'" + cell if cell.startswith(FORMULA_START) else cell for cell in map(tidy, row)]
        # An Excel that splits at the other separator would find a formula inside a cell.
        cells = [re.sub(r'([,;] ?"?)(?=[=+\-@])', r"\1'", cell) for cell in cells]
        csv.writer(out, delimiter=separator).writerow(cells)
    return out.getvalue().encode("utf-8-sig")


def parse_number(text: str) -> float | None:
    """Read a number with a decimal point or a decimal comma. Anything else gives None."""
    text = text.replace(",", ".").replace("−", "-")
    if not re.fullmatch(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", text):
        return None
    return float(text) if math.isfinite(float(text)) else None


def format_number(value: float, decimal: str = ".") -> str:
    """Write a mark with at most two decimals."""
    return f"{value:.2f}".rstrip("0").rstrip(".").replace(".", decimal)
