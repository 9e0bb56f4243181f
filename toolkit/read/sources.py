"""From a path, an open file or a DataFrame to rows of cells, within limits on size."""

import codecs
import csv
import io
import os
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from typing import IO, Any, NamedTuple, TypeAlias

import pandas as pd

from toolkit.errors import InputError, unknown_name
from toolkit.read.options import Options

Source: TypeAlias = str | os.PathLike[str] | IO[Any] | pd.DataFrame | pd.Series
Rows = list[list[Any]]
FindHeader = Callable[[Rows], int | None]

MAX_FILE_BYTES = 50_000_000
MAX_WORKBOOK_BYTES = 250_000_000  # once unzipped
MAX_CELLS = 5_000_000
HEADER_WITHIN = 200  # rows
SEPARATORS = (",", ";", "\t", "|", " ")
MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # before UTF-16, whose mark it starts with
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


class Sheet(NamedTuple):
    """Cells as the file has them: text, or numbers and dates where it records types."""

    name: str
    rows: Rows
    header: int | None
    separator: str | None = None


def open_sheet(source: Source, options: Options, find_header: FindHeader, key: str) -> Sheet:
    """The sheet, or the way of splitting the text, in which `find_header` sees a table."""
    if isinstance(source, pd.Series):
        source = source.to_frame(source.name or "value")
    if isinstance(source, pd.DataFrame):
        return _from_frame(source, find_header, key)
    name, content = _contents(source)
    if isinstance(content, bytes):
        if content.startswith(b"PK\x03\x04"):
            return _from_workbook(name, content, options, find_header)
        if content.startswith((b"\xd0\xcf\x11\xe0", b"\x89HDF", b"%PDF", b"\x1f\x8b")):
            raise InputError(f"{name} is not CSV, TSV or xlsx. Export it to one of those.")
        content = _decode(name, content, options.encoding)
    return _from_text(name, content, find_header)


def _contents(source: Any) -> tuple[str, bytes | str]:
    name = str(
        source if isinstance(source, str | os.PathLike) else getattr(source, "name", "the file")
    )
    try:
        if isinstance(source, str | os.PathLike):
            with open(os.path.expanduser(source), "rb") as stream:
                content = stream.read(MAX_FILE_BYTES + 1)
        elif hasattr(source, "read"):
            content = source.read(MAX_FILE_BYTES + 1)
        else:
            raise InputError(
                f"Expected a path, an open file or a DataFrame, not {type(source).__name__}."
            )
    except UnicodeError as error:
        raise InputError(
            f"{name} was opened in the wrong encoding. Pass its path instead."
        ) from error
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(
            f"Cannot read {name}: {getattr(error, 'strerror', None) or error}."
        ) from error
    if len(content) > MAX_FILE_BYTES:
        raise InputError(
            f"{name} is over the limit of {MAX_FILE_BYTES // 10**6} MB. Export only what you need."
        )
    return name, content


def _decode(name: str, content: bytes, encoding: str | None) -> str:
    encoding = encoding or next((e for mark, e in MARKS.items() if content.startswith(mark)), None)
    if encoding is None and 4 * content[:200].count(0) > len(content[:200]):
        encoding = (
            "utf-16-le" if content[1:200:2].count(0) > content[:200:2].count(0) else "utf-16-be"
        )
    try:
        return content.decode(encoding or "utf-8")
    except LookupError as error:
        raise InputError(f"encoding={encoding!r} is not one that Python knows.") from error
    except UnicodeError as error:
        if encoding:
            raise InputError(
                f"{name} is not valid {encoding}. Name its encoding with encoding=."
            ) from error
    import charset_normalizer  # seldom needed

    # Only the lines with other than ASCII tell code pages apart.
    telling = b"\n".join(line for line in content.splitlines() if not line.isascii())[:100_000]
    # Lone accents fit many code pages, of which the Western one is by far the most likely.
    # Whole words in another script give the detector enough to go on.
    best = (
        charset_normalizer.from_bytes(telling).best()
        if re.search(rb"[\x80-\xff]{4}", telling)
        else None
    )
    return content.decode(best.encoding if best else "cp1252", errors="replace")


def _from_text(name: str, text: str, find_header: FindHeader) -> Sheet:
    lines = text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n").split("\n")
    found: dict[str, int] = {}
    for separator in SEPARATORS:
        if separator == " " and found:
            break
        start = [line[:100_000].strip(" ") for line in lines[:HEADER_WITHIN]]
        try:
            header = find_header(
                list(csv.reader(start, delimiter=separator, skipinitialspace=True))
            )
        except csv.Error:
            continue
        if header is not None:
            found[separator] = header
    if not found:
        return Sheet(name, [], None)
    separator = min(found, key=found.__getitem__)
    width = 1 + max(
        len(line.split()) if separator == " " else line.count(separator) for line in lines
    )
    _limit_cells(name, len(lines) * width)
    try:
        frame = pd.read_csv(
            io.StringIO("\n".join(line.strip(" ") for line in lines)),
            sep=separator,
            header=None,
            names=range(width),
            index_col=False,
            dtype=object,
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
        )
    except ValueError as error:
        raise InputError(
            f"{name} cannot be split into cells; is a quote left open? ({error})"
        ) from error
    rows = frame.to_numpy().tolist()
    return Sheet(name, rows, find_header(rows[:HEADER_WITHIN]), separator)


def _from_workbook(name: str, content: bytes, options: Options, find_header: FindHeader) -> Sheet:
    import openpyxl  # slow to import, and seldom needed

    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            size = sum(member.file_size for member in archive.infolist())
        if size > MAX_WORKBOOK_BYTES:
            raise InputError(
                f"{name} would unzip to {size // 10**6} MB, over the limit of "
                f"{MAX_WORKBOOK_BYTES // 10**6} MB. Export the sheet that you need."
            )
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)  # about styles, which we do not read
            workbook = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            tabs = {tab.title: tab for tab in workbook.worksheets}
            if options.sheet is not None and options.sheet not in tabs:
                raise unknown_name("sheet", options.sheet, tabs)
            headers = {
                title: find_header(list(_cells_of(name, tab, HEADER_WITHIN)))
                for title, tab in tabs.items()
                if options.sheet in (None, title)
            }
            titles = [title for title, header in headers.items() if header is not None]
            if len(titles) > 1:
                raise InputError(f"{name} has a table on each of {titles}. Choose one with sheet=.")
            if not titles:
                return Sheet(name, [], None)
            (title,) = titles
            return Sheet(
                f"{name}, sheet {title}", list(_cells_of(name, tabs[title])), headers[title]
            )
    except InputError:
        raise
    except Exception as error:  # zipfile, zlib and the XML parser each have errors of their own
        raise InputError(f"{name} is not a readable xlsx workbook ({error}).") from error


def _cells_of(name: str, tab: Any, last_row: int | None = None) -> Iterator[list[Any]]:
    tab.reset_dimensions()  # the declared size can be wrong, or enormous
    width = 1
    for count, row in enumerate(tab.iter_rows(max_row=last_row), 1):
        width = max(width, len(row))
        _limit_cells(name, count * width)
        yield [_as_shown(cell) for cell in row]


def _as_shown(cell: Any) -> Any:
    """A cell shown as 5% holds 0.05. As the text "5%" it cannot be mistaken for 0.05 percent."""
    if type(cell.value) not in (int, float) or "%" not in cell.number_format:
        return cell.value
    shown = re.sub("_.", "", cell.number_format)  # "_%" leaves a space as wide as the sign
    if "%" in re.sub(r'"[^"]*"|\\.', "", shown):
        return f"{cell.value * 100:.14e}%"
    # A sign that is quoted or escaped is only printed: the cell then holds 5.
    return f"{cell.value:.14e}%" if "%" in shown else cell.value


def _from_frame(frame: pd.DataFrame, find_header: FindHeader, key: str) -> Sheet:
    _limit_cells("the DataFrame", frame.size)

    def rows_of(table: pd.DataFrame) -> Rows:
        labels = [
            " ".join(map(str, c)).strip() if isinstance(c, tuple) else c for c in table.columns
        ]
        return [labels, *table.astype(object).where(table.notna(), None).to_numpy().tolist()]

    unnamed = frame.index.names == [None]
    rows = rows_of(frame if unnamed else frame.reset_index(allow_duplicates=True))
    # Row labels without a name are the ages, dates or items, unless they only count the rows.
    if unnamed and frame.index.dtype.kind != "i" and find_header(rows[:HEADER_WITHIN]) == 0:
        rows = rows_of(frame.reset_index(names="", allow_duplicates=True))
    elif (
        unnamed
        and not frame.index.equals(pd.RangeIndex(len(frame)))
        and find_header(rows[:HEADER_WITHIN]) != 0
    ):
        rows = rows_of(frame.reset_index(names=key, allow_duplicates=True))
    return Sheet("the DataFrame", rows, find_header(rows[:HEADER_WITHIN]))


def _limit_cells(name: str, count: int) -> None:
    if count > MAX_CELLS:
        raise InputError(
            f"{name} has more than {MAX_CELLS:,} cells, the limit. Export only what you need."
        )
