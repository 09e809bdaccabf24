"""Telling what kind of file some bytes are, and handing them to the reader for that kind."""

from collections.abc import Callable
from functools import cache
from pathlib import Path

from soilapp.errors import Refusal
from soilapp.exchange.incoming import ags, mass_columns, masses, schedules, table_files
from soilapp.exchange.incoming.headed_table import Table, quoted
from soilapp.exchange.incoming.parsed_file import Choices, FileKind, ParsedFile
from soilapp.exchange.incoming.table_files import Sheet
from soilapp.lab.admin import profiles
from soilapp.methods.profile_file import parse_profile
from soilapp.methods.water_content.profile import Profile
from soilapp.text.decoding import ENCODINGS, decode

SURE_OF_MASSES = 3  # the least that `mass_columns.score` gives to a header that is surely one of masses
LONGEST_WORKSHEET = 60  # in rows

# The bytes that each kind of file starts with.
_OLD_OFFICE_START = b"\xd0\xcf\x11\xe0"
_PDF_START = b"%PDF"
_ZIP_START = b"PK\x03\x04"  # an xlsx workbook is a zip file


def contents_of(path: Path) -> bytes:
    """The file's bytes, or just enough of them to show that it is too large."""
    try:
        with path.open("rb") as file:
            return file.read(table_files.LARGEST_FILE + 1)
    except OSError as error:
        raise Refusal(f"Cannot read {path} ({error.strerror}). Check its name and that you may open it.") from None


def _find_table_of_masses(sheet: Sheet) -> Table:
    """A worksheet with a column for each tin, and the names of the masses down its side, is turned round."""
    table = Table.find(sheet, mass_columns.score)
    if table.score < SURE_OF_MASSES and len(sheet.lines) <= LONGEST_WORKSHEET:
        turned = Table.find(sheet.transposed(), mass_columns.score)
        if turned.score >= SURE_OF_MASSES:
            return turned
    return table


def _chosen_sheets(sheets: list[Sheet], name: str) -> list[Sheet]:
    """The sheet that the user named, or all if they named none. A text file's one sheet answers to any name."""
    if not name:
        return sheets
    chosen = [sheet for sheet in sheets if not sheet.name or sheet.name.casefold() == name.casefold()]
    if not chosen:
        raise Refusal(f"There is no sheet “{name}”. The sheets are {quoted(sheet.name for sheet in sheets)}.", "sheet")
    return chosen


def _kind_of_file(tables_of_masses: list[Table], choices: Choices) -> FileKind:
    if choices.kind:
        return choices.kind
    named_a_mass = any(role in mass_columns.MASS_ROLES for role in choices.columns)
    if named_a_mass or any(table.score >= SURE_OF_MASSES for table in tables_of_masses):
        return "masses"
    return "samples"


def _parse_sheets(
    all_sheets: list[Sheet], choices: Choices, profile: Callable[[str], Profile], with_samples: bool
) -> ParsedFile:
    """Read the sheet whose header fits best, and ask if another fits well enough to be the one that is meant."""
    filled_sheets = [sheet for sheet in all_sheets if sheet.lines]
    if not filled_sheets:
        raise Refusal("This file is empty. Check that it is the right one, and that it was saved.")
    sheets = _chosen_sheets(filled_sheets, choices.sheet)
    tables = [_find_table_of_masses(sheet) for sheet in sheets]
    kind = _kind_of_file(tables, choices)
    if kind == "samples":
        tables = [Table.find(sheet, schedules.score) for sheet in sheets]
    best = max(tables, key=lambda table: table.score)
    parsed = masses.read(best, choices, profile, with_samples) if kind == "masses" else schedules.read(best, choices)

    parsed.sheets = [sheet.name for sheet in filled_sheets]
    good_enough = min(best.score, SURE_OF_MASSES)
    candidates = [table.sheet.name for table in tables if table.lines and table.score >= good_enough]
    if len(candidates) > 1:
        parsed.ask(f"Which sheet is meant: {quoted(candidates)}?", "sheet")
    else:
        parsed.sheet = best.sheet.name
    return parsed


def parse_file(data: bytes, choices: Choices, profile_folder: Path, with_samples: bool = True) -> ParsedFile:
    """Read an AGS4, CSV or xlsx file. `with_samples` also reads which sample each row of masses came from."""

    @cache
    def profile(profile_id: str) -> Profile:
        return parse_profile(profiles.text_of(profile_folder, profile_id))

    table_files.check_size(len(data))
    profile(choices.standard or "iso")  # an unknown standard refuses the whole file, and not each row
    if data.startswith(_OLD_OFFICE_START):
        raise Refusal("This is an old .xls workbook, or one with a password. Save it as xlsx or CSV, with no password.")
    if data.startswith(_PDF_START):
        raise Refusal("This is a PDF. Ask for the table as xlsx, CSV or AGS4.")
    if data.startswith(_ZIP_START):
        return _parse_sheets(table_files.from_workbook(data), choices, profile, with_samples)

    decoded = decode(data, choices.encoding)
    if not ags.is_ags(decoded.text):
        parsed = _parse_sheets([table_files.from_text(decoded.text)], choices, profile, with_samples)
    elif choices.kind == "masses":
        raise Refusal("This is an AGS file, which holds samples and not masses. Import it instead.")
    else:
        parsed = ags.read(decoded.text, choices)
    if decoded.guessed or choices.encoding:
        encoding_name = ENCODINGS.get(decoded.encoding, decoded.encoding)
        parsed.notes.insert(0, f"Read as {encoding_name}. If accents look wrong, choose another encoding.")
    return parsed
