"""The rows of a workbook's sheet, as its user sees them."""

import io
import math
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import ParseError
from zipfile import BadZipFile, ZipFile

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from sim import limits
from sim.errors import InputError, suggestion
from sim.files.text import plain_spaces
from sim.formats.xlsx_marks import Marks, marks_of

Grid = list[list[Any]]
Rows = list[tuple[int, list[Any]]]
Rank = Callable[[Rows], tuple[int, int]]

_MOST_CELLS = 100_000_000
_DAMAGE = (CalamineError, BadZipFile, NotImplementedError, ParseError, zlib.error, EOFError)


def sheet_rows(path: Path, data: bytes, name: str | None, rank: Rank, notes: list[str]) -> Rows:
    """Return the named sheet, or else the visible one that ranks highest, and add to `notes`."""
    try:
        archive = ZipFile(io.BytesIO(data)) if data.startswith(b"PK") else None
        if archive is not None:
            unpacked = sum(part.file_size for part in archive.infolist())
            limits.at_most(unpacked, limits.FILE_BYTES, "unpacked bytes", path)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        name, grid, merged = _chosen(book, path, name, rank, notes)
        marks = None if archive is None else marks_of(archive, name)
    except InputError:
        raise
    except (*_DAMAGE, KeyError, ValueError) as error:
        if "Cell limit" in str(error):
            raise _too_large(path, str(error)) from None
        raise InputError(f"{path}: is cut off, or is not a workbook ({error})") from None
    if marks is None:
        notes.append(
            "In this kind of workbook an error such as #N/A is read as an empty cell, and hidden "
            "rows are read too. Save it as .xlsx to have both checked."
        )
    else:
        _mark(grid, marks, notes)
    _fill_merged(grid, merged, notes)
    return _rows(grid)


def _too_large(path: Path, how: str) -> InputError:
    cure = "Delete the cells that lie far below or to the right of the table"
    return InputError(f"{path}: a sheet is too large ({how}). {cure}.")


def _chosen(
    book: CalamineWorkbook, path: Path, name: str | None, rank: Rank, notes: list[str]
) -> tuple[str, Grid, list[Any]]:
    """Return a sheet's name, cells and merged ranges."""

    def load(title: str) -> tuple[str, Grid, list[Any]]:
        sheet = book.get_sheet_by_name(title)
        # calamine pads from A1, and aborts the process where that takes too much memory.
        if math.prod(last + 1 for last in sheet.end or ()) > _MOST_CELLS:
            raise _too_large(path, f"'{title}' spans over {_MOST_CELLS:,} cells")
        grid = [list(map(_plain, row)) for row in sheet.to_python(skip_empty_area=False)]
        return title, grid, sheet.merged_cell_ranges or []

    if name is not None:
        if name not in book.sheet_names:
            raise InputError(f"{path}: has no sheet '{name}'. {suggestion(name, book.sheet_names)}")
        return load(name)
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    hidden = [sheet.name for sheet in sheets if sheet.visible != SheetVisibleEnum.Visible]
    visible = (load(sheet.name) for sheet in sheets if sheet.name not in hidden)
    best = max(visible, key=lambda sheet: rank(_rows(sheet[1])), default=None)
    if best is None or not rank(_rows(best[1]))[0]:
        for title in hidden:
            if rank(_rows(load(title)[1]))[0]:
                raise InputError(
                    f"{path}: only the hidden sheet '{title}' has the columns that are needed. "
                    "Unhide it, or name it as read.sheet."
                )
    if best is None:
        raise InputError(f"{path}: has no rows")
    if len(sheets) > 1:
        but = f", {len(hidden)} of them hidden" if hidden else ""
        notes.append(f"Of {len(sheets)} sheets{but}, '{best[0]}' was read (read.sheet).")
    return best


def _plain(cell: Any) -> Any:
    return plain_spaces(cell).strip() if isinstance(cell, str) else cell


def _is_filled(cells: list[Any]) -> bool:
    return any(cell != "" for cell in cells)


def _rows(grid: Grid) -> Rows:
    return [(number, cells) for number, cells in enumerate(grid, 1) if _is_filled(cells)]


def _mark(grid: Grid, marks: Marks, notes: list[str]) -> None:
    # A formula with no value can lie outside of what calamine takes for the sheet.
    width = len(grid[0]) if grid else 0
    for (row, column), text in marks.texts.items():
        if column < width:
            grid.extend([] for _ in range(row + 1 - len(grid)))
            grid[row] = grid[row] or [""] * width
            grid[row][column] = text
    if hidden := [
        row + 1 for row in marks.hidden_rows if row < len(grid) and _is_filled(grid[row])
    ]:
        notes.append(
            f"Rows that are hidden or filtered out are read too: {len(hidden):,}, from row "
            f"{min(hidden)}. Delete them to leave them out."
        )


def _fill_merged(grid: Grid, merged: list[Any], notes: list[str]) -> None:
    """Give a merged cell's value to each row that it spans. It stays in its first column."""
    tops = []
    for (top, column), (bottom, _) in merged:
        if top < len(grid) and column < len(grid[top]) and grid[top][column] != "":
            # A row with nothing of its own is the lower half of a tall one.
            below = [cells for cells in grid[top + 1 : bottom + 1] if _is_filled(cells)]
            for cells in below:
                cells[column] = grid[top][column]
            tops += [top + 1] if below else []
    if tops:
        notes.append(
            "A cell that is merged over several rows counts in full for each of them; the first "
            f"is on row {min(tops)}."
        )
