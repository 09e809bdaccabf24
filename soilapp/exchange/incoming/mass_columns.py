"""Finding each column of a sheet of masses. When it is unsure it asks, naming the candidates."""

import re

from soilapp.exchange.incoming.headed_table import Table, quoted
from soilapp.exchange.incoming.mass_headings import (
    MASS_WORDS,
    NAMING_WORDS,
    VESSEL_KINDS,
    VESSEL_WORDS,
    Heading,
    MassState,
    grams_in,
    parse_heading,
)
from soilapp.exchange.incoming.parsed_file import ColumnRole, Columns, ParsedFile
from soilapp.text.headings import role_of, words_of
from soilapp.text.numbers import meanings

MASS_ROLES: dict[ColumnRole, str] = {
    "container_g": "Empty container",
    "wet_g": "Container and moist soil",
    "dry_g": "Container and dry soil",
    "wet_net_g": "Moist soil alone",
    "dry_net_g": "Dry soil alone",
}
OTHER_ROLES: dict[ColumnRole, str] = {
    "id": "Name of the row",
    "result": "The sheet's own result",
    "standard": "Standard",
    "max_particle_mm": "Largest particle, mm",
    "material": "Material",
    "oven_c": "Oven, °C",
    "salinity_mg_g": "Salinity, mg/g",
}
_GROSS_ROLES: dict[MassState, ColumnRole] = {"container": "container_g", "wet": "wet_g", "dry": "dry_g"}
_NET_ROLES: dict[MassState, ColumnRole] = {"wet": "wet_net_g", "dry": "dry_net_g"}
_MASS_NAMES: dict[MassState, str] = {
    "container": "the empty container's mass",
    "wet": "the moist mass",
    "dry": "the dry mass",
}
# The symbols that standards and textbooks use for the container, moist and dry masses, in that order.
_SYMBOLS = (
    ("w1", "w2", "w3"),
    ("m1", "m2", "m3"),
    ("mc", "m1", "m2"),
    ("mc", "mcms", "mcds"),
    ("mc", "mcws", "mcs"),
)
_ROWS_TO_SAMPLE = 200

# These are matched against all the words of a heading, as `words_of` gives them, with a space between.
_OTHER_HEADING_PATTERNS: dict[ColumnRole, str] = {
    "standard": r"standard|profile",
    # "Max particle size (mm)"
    "max_particle_mm": r"(max|maximum|largest) (particle|grain)( size)?( mm)?",
    "material": r"material",
    # "Drying temperature", "Oven, °C", "Temp (C)"
    "oven_c": r"(oven|drying)( temp| temperature)( deg)?( c)?|oven( deg)? c|temp(erature)? c",
    # "Salinity (g/kg)"
    "salinity_mg_g": r"salinity (mg g|g kg|ppt|psu)",
}
# A water content in words: "Moisture content (%)".
_RESULT_IN_WORDS = re.compile(r"\b(moisture|water content|water %|theta|gwc|nmc)\b")
# What makes those words mean something else: "Volumetric moisture", "Moisture mass".
_ANOTHER_QUANTITY = re.compile(r"\b(v|vol|volumetric|mass|weight|wt|kg|factor|optimum)\b")
# A water content as a symbol: "w (%)" or "MC".
_RESULT_AS_SYMBOL = re.compile(r"(w|mc|wc|wn)( %| percent| pct)?")

# How a cell with a number begins: "12", "-.5" or "'12".
_NUMBER_START = re.compile(r"['+-]?[.,]?\d")
# A decimal mark between digits: "20.15".
_HAS_DECIMALS = re.compile(r"\d[.,]\d")


def _headings_by_symbol(headings: list[str]) -> dict[MassState, str]:
    """The heading of each mass, if the sheet uses a whole set of symbols, such as "W1 (g)", "W2 (g)" and "W3 (g)"."""
    by_symbol = {}
    for text in headings:
        if "%" not in text:
            symbol = "".join(word for word in words_of(text) if word not in MASS_WORDS)
            by_symbol[symbol] = text
    for container, wet, dry in _SYMBOLS:
        if container in by_symbol and wet in by_symbol and dry in by_symbol:
            return {"container": by_symbol[container], "wet": by_symbol[wet], "dry": by_symbol[dry]}
    return {}


def _states_named(headings: list[str]) -> set[MassState]:
    states = set()
    for text in headings:
        if state := parse_heading(text).state:
            states.add(state)
    return states


def score(cells: list[str]) -> int:
    """How like a header of masses a row is.

    It scores 4 for naming both a moist and a dry mass, 3 for a set of symbols, and otherwise 1 for each mass named.
    """
    if _headings_by_symbol(cells):
        return 3
    states = _states_named(cells)
    if "wet" in states and "dry" in states:
        return 4
    return len(states)


def _is_mostly_numbers(table: Table, heading: str) -> bool:
    cells = table.cells(heading)[:_ROWS_TO_SAMPLE]
    numbers = [cell for cell in cells if _NUMBER_START.match(cell)]
    return 2 * len(numbers) >= len(cells)


def _is_always_lighter(table: Table, heading: str, dry_heading: str) -> bool:
    """Whether a column is lighter than the dry mass in every row, however its numbers are read."""
    column = table.index(heading)
    dry_column = table.index(dry_heading)
    lighter = []
    for line in table.lines[:_ROWS_TO_SAMPLE]:
        values = meanings(line.cell(column))
        dry_values = meanings(line.cell(dry_column))
        if values and dry_values:
            lighter.append(max(values) * grams_in(heading) < min(dry_values) * grams_in(dry_heading))
    return bool(lighter) and all(lighter)


def _candidates_for(state: MassState, table: Table, taken: Columns) -> list[Heading]:
    """The columns that may hold a mass. Each preference narrows them down, unless it would leave none."""
    candidates = []
    for text in table.headings:
        heading = parse_heading(text)
        if heading.state == state and text not in taken.values() and _is_mostly_numbers(table, text):
            candidates.append(heading)

    # Keep to the kind of container that the dry mass was weighed in.
    dry_vessels = parse_heading(taken.get("dry_g", "")).words & VESSEL_KINDS
    if dry_vessels:
        same_vessel = [each for each in candidates if each.mentions(dry_vessels) or not each.mentions(VESSEL_KINDS)]
        candidates = same_vessel or candidates

    # Prefer a heading that says more about itself.
    if state != "container":
        with_container = [each for each in candidates if each.basis == "gross"]
        candidates = with_container or candidates
    called_a_mass = [each for each in candidates if each.mentions(MASS_WORDS)]
    candidates = called_a_mass or candidates

    # The moist mass cannot be less than the dry.
    if state == "wet" and len(candidates) > 1 and "dry_g" in taken:
        heavy_enough = [each for each in candidates if not _is_always_lighter(table, each.text, taken["dry_g"])]
        candidates = heavy_enough or candidates
    return candidates


def _may_be_container_number(table: Table, heading: Heading) -> bool:
    """A column headed just "Tin" that holds only whole numbers may be the tin's number, and not its mass."""
    if heading.mentions(MASS_WORDS):
        return False
    return not any(_HAS_DECIMALS.search(cell) for cell in table.cells(heading.text))


def _find_or_ask(state: MassState, table: Table, taken: Columns, parsed: ParsedFile) -> Heading | None:
    """The one column that holds a mass. If there is not just one, it asks, and returns None."""
    candidates = _candidates_for(state, table, taken)
    if len(candidates) > 1:
        question = f"Which column is {_MASS_NAMES[state]}: {quoted(heading.text for heading in candidates)}?"
    elif not candidates and state == "container":
        question = (
            "No column looks like the empty container's mass. "
            "Name it, or say that there is none, if the masses are of soil alone."
        )
    elif not candidates:
        question = f"No column looks like {_MASS_NAMES[state]}. The columns are {table.quoted_headings()}."
    elif state == "container" and _may_be_container_number(table, candidates[0]):
        question = (
            f"Is “{candidates[0].text}” the empty container's mass, or its number? "
            "Name the column of its mass, or say that there is none."
        )
    else:
        return candidates[0]
    parsed.ask(question, _GROSS_ROLES[state])
    return None


def masses(table: Table, given: Columns, found: ParsedFile) -> Columns:
    """The column of each mass. An empty `container_g` means that the others are of soil alone."""
    columns: Columns = {}
    for role, text in given.items():
        if role in MASS_ROLES and (text or role == "container_g"):
            columns[role] = text

    states = _states_named(table.headings)
    is_in_words = "wet" in states and "dry" in states
    by_symbol = {} if is_in_words else _headings_by_symbol(table.headings)

    def find(state: MassState) -> Heading | None:
        if by_symbol:
            return parse_heading(by_symbol[state])
        return _find_or_ask(state, table, columns, found)

    # The dry mass comes first, because it helps to choose the others.
    soil_states: tuple[MassState, ...] = ("dry", "wet")
    maybe_net: list[ColumnRole] = []
    for state in soil_states:
        if _GROSS_ROLES[state] in columns or _NET_ROLES[state] in columns:
            continue
        if heading := find(state):
            role = _NET_ROLES[state] if heading.basis == "net" else _GROSS_ROLES[state]
            columns[role] = heading.text
            if heading.basis == "soil":
                maybe_net.append(role)

    both_are_net = "wet_net_g" in columns and "dry_net_g" in columns
    needs_container = "container_g" not in columns and not both_are_net
    if needs_container and (heading := find("container")):
        columns["container_g"] = heading.text

    if columns.get("container_g"):
        for role in maybe_net:
            text = columns.pop(role)
            found.ask(
                f"Does “{text}” include the container? Name it as the container and soil, or as the soil alone.", role
            )

    used = [text for text in columns.values() if text]
    if len(set(used)) < len(used):
        found.ask("One column has been named for two masses. Give each its own.", "wet_g")
    return columns


def _looks_like_water_content(heading: str) -> bool:
    words = words_of(heading)
    if words[-2:] == ["moisture", "g"]:  # the mass of the water
        return False
    name = " ".join(words)
    if _RESULT_AS_SYMBOL.fullmatch(name):
        return True
    return bool(_RESULT_IN_WORDS.search(name)) and not _ANOTHER_QUANTITY.search(name)


def own_results(table: Table, taken: Columns) -> list[str]:
    """The columns that may hold the sheet's own water content."""
    return [text for text in table.headings if text not in taken.values() and _looks_like_water_content(text)]


def _first_heading_like(pattern: str, table: Table) -> str:
    for text in table.headings:
        if re.fullmatch(pattern, " ".join(words_of(text))):
            return text
    return ""


def _row_name_column(table: Table) -> str:
    """The column that best names each row: an id, a sample's reference, a specimen, or at worst a tin's number."""
    if text := table.named("id"):
        return text
    sample_roles: tuple[ColumnRole, ...] = ("sample_id", "ref")
    for role in sample_roles:
        for text in table.headings:
            if role_of(text) == role:
                return text
    if text := table.named("specimen"):
        return text
    for text in table.headings:
        heading = parse_heading(text)
        if heading.mentions(NAMING_WORDS) and heading.mentions(VESSEL_WORDS | {"specimen", "test"}):
            return text
    return ""


def others(table: Table, given: Columns) -> Columns:
    """The columns that are not masses: the row's name, and what is known of its soil and its oven."""
    columns = {role: _first_heading_like(pattern, table) for role, pattern in _OTHER_HEADING_PATTERNS.items()}
    columns["id"] = _row_name_column(table)
    for role, text in given.items():
        if role in OTHER_ROLES:
            columns[role] = text
    return columns
