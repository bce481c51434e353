"""What an .xlsx sheet holds and calamine leaves out: errors, uncomputed formulas, hidden rows."""

import io
import posixpath
import re
from dataclasses import dataclass, field
from xml.etree import ElementTree
from zipfile import ZipFile

# Takes the place of a formula that was never computed. No column reads it as a number or a time.
NO_SAVED_VALUE = "#NO SAVED VALUE"

_ANY_MARK = re.compile(rb"""["']e["']|<(?:\w+:)?f[\s/>]|hidden""")
_REFERENCE = re.compile(r"([A-Z]+)\d+")
_TRUE = ("1", "true")


@dataclass
class Marks:
    """`texts` is by row and column. Both count from 0, as do the `hidden_rows`."""

    texts: dict[tuple[int, int], str] = field(default_factory=dict)
    hidden_rows: set[int] = field(default_factory=set)


def marks_of(archive: ZipFile, sheet: str) -> Marks | None:
    """Return None for a workbook of another format."""
    if "_rels/.rels" not in archive.namelist():
        return None
    main = _linked(archive, "", "Type", "officeDocument")
    if not main.endswith(".xml"):
        return None
    book = ElementTree.fromstring(_part(archive, main))
    entries = {entry.get("name"): entry.attrib for entry in book.iterfind("{*}sheets/{*}sheet")}
    link = {key.rpartition("}")[2]: value for key, value in entries[sheet].items()}["id"]
    content = _part(archive, _linked(archive, main, "Id", link))
    is_stale = any(entry.get("fullCalcOnLoad") in _TRUE for entry in book.iterfind("{*}calcPr"))
    return _scan(content, is_stale) if _ANY_MARK.search(content) else Marks()


def _part(archive: ZipFile, name: str) -> bytes:
    names = {part.lower().replace("\\", "/"): part for part in archive.namelist()}
    return archive.read(names[name.lower()])


def _linked(archive: ZipFile, source: str, attribute: str, value: str) -> str:
    """Return the part that `source` links to, by the link's id or the end of its type."""
    folder, name = posixpath.split(source)
    links = ElementTree.fromstring(_part(archive, posixpath.join(folder, "_rels", f"{name}.rels")))
    targets = {link.attrib[attribute].rpartition("/")[2]: link.attrib["Target"] for link in links}
    return posixpath.normpath(posixpath.join(folder, targets[value])).lstrip("/")


def _scan(content: bytes, is_stale: bool) -> Marks:
    marks, row = Marks(), -1
    results: dict[tuple[int, int], str] = {}
    for _, element in ElementTree.iterparse(io.BytesIO(content)):
        space, _, tag = element.tag.rpartition("}")
        if tag != "row" or "drawing" in space.lower():
            continue
        row, column = int(element.get("r", row + 2)) - 1, -1
        if element.get("hidden") in _TRUE:
            marks.hidden_rows.add(row)
        for cell in element:
            column = _column(cell.get("r", ""), column + 1)
            parts = {part.tag.rpartition("}")[2]: part.text or "" for part in cell}
            if cell.get("t") == "e":
                marks.texts[row, column] = parts.get("v") or "#VALUE!"
            elif "f" in parts and "is" not in parts:
                # A formula that gives empty text has that saved, as a value of the type `str`.
                if parts.get("v") or ("v" in parts and cell.get("t") == "str"):
                    results[row, column] = parts["v"]
                else:
                    marks.texts[row, column] = NO_SAVED_VALUE
        element.clear()
    # XlsxWriter saves 0 for every formula, and asks the spreadsheet to compute them on opening.
    if is_stale and set(results.values()) == {"0"}:
        marks.texts |= dict.fromkeys(results, NO_SAVED_VALUE)
    return marks


def _column(reference: str, otherwise: int) -> int:
    if (match := _REFERENCE.fullmatch(reference.upper())) is None:
        return otherwise
    number = 0
    for letter in match[1]:
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1
