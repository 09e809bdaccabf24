"""From a file's bytes to an understanding of it, whatever kind of file it is."""

from collections.abc import Callable
from functools import cache
from pathlib import Path

from soilapp.errors import Refusal
from soilapp.exchange.incoming import ags as ags_in
from soilapp.exchange.incoming import mass_columns, masses, schedules, table_files
from soilapp.exchange.incoming.headed_table import Table, quoted
from soilapp.exchange.incoming.parsed_file import Choices, ParsedFile
from soilapp.exchange.incoming.table_files import Sheet
from soilapp.lab.admin import profiles
from soilapp.methods.profile_file import parse_profile
from soilapp.methods.water_content.profile import Profile
from soilapp.text.decoding import ENCODINGS, decode

SURE_OF_MASSES = 3
LONGEST_WORKSHEET = 60


def contents_of(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(table_files.LARGEST_FILE + 1)
    except OSError as error:
        raise Refusal(f"Cannot read {path} ({error.strerror}). Check its name and that you may open it.") from None


def _masses_in(sheet: Sheet) -> Table:
    """A worksheet with a column for each tin, and the names of the masses down its side, is turned round."""
    table = Table.find(sheet, mass_columns.score)
    if table.score < SURE_OF_MASSES and len(sheet.lines) <= LONGEST_WORKSHEET:
        turned = Table.find(sheet.transposed(), mass_columns.score)
        return turned if turned.score >= SURE_OF_MASSES else table
    return table


def _from_sheets(
    sheets: list[Sheet], choices: Choices, profile: Callable[[str], Profile], with_samples: bool
) -> ParsedFile:
    if not (sheets := [sheet for sheet in sheets if sheet.lines]):
        raise Refusal("This file is empty. Check that it is the right one, and that it was saved.")
    names = [sheet.name for sheet in sheets]
    if choices.sheet and not (
        sheets := [sheet for sheet in sheets if sheet.name.casefold() in ("", choices.sheet.casefold())]
    ):
        raise Refusal(f"There is no sheet “{choices.sheet}”. The sheets are {quoted(names)}.", "sheet")
    found = list(map(_masses_in, sheets))
    named_a_mass = choices.columns.keys() & mass_columns.MASS_ROLES.keys()
    kind = choices.kind or (
        "masses" if named_a_mass or any(table.score >= SURE_OF_MASSES for table in found) else "samples"
    )
    if kind == "samples":
        found = [Table.find(sheet, schedules.score) for sheet in sheets]
    best = max(found, key=lambda table: table.score)
    understood = (
        masses.read(best, choices, profile, with_samples) if kind == "masses" else schedules.read(best, choices)
    )
    rivals = [table.sheet.name for table in found if table.lines and table.score >= min(best.score, SURE_OF_MASSES)]
    understood.sheets, understood.sheet = names, best.sheet.name
    if len(rivals) > 1:
        understood.ask(f"Which sheet is meant: {quoted(rivals)}?", "sheet")
        understood.sheet = ""
    return understood


def parse_file(data: bytes, choices: Choices, profile_folder: Path, with_samples: bool = True) -> ParsedFile:
    @cache
    def profile(profile_id: str) -> Profile:
        return parse_profile(profiles.text_of(profile_folder, profile_id))

    table_files.check_size(len(data))
    profile(choices.standard or "iso")
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise Refusal("This is an old .xls workbook, or one with a password. Save it as xlsx or CSV, with no password.")
    if data.startswith(b"%PDF"):
        raise Refusal("This is a PDF. Ask for the table as xlsx, CSV or AGS4.")
    if data.startswith(b"PK\x03\x04"):
        return _from_sheets(table_files.from_workbook(data), choices, profile, with_samples)
    text, encoding, guessed = decode(data, choices.encoding)
    if not ags_in.is_ags(text):
        found = _from_sheets([table_files.from_text(text)], choices, profile, with_samples)
    elif choices.kind == "masses":
        raise Refusal("This is an AGS file, which holds samples and not masses. Import it instead.")
    else:
        found = ags_in.read(text, choices)
    if guessed or choices.encoding:
        found.notes.insert(
            0, f"Read as {ENCODINGS.get(encoding, encoding)}. If accents look wrong, choose another encoding."
        )
    return found
