"""Fitting a table of results to the page. `templates/documents/results_table.typ` sets what is decided here.

What is true of every row is said once, above the table. A date or a drying temperature that differs gets a column, if
the description can spare the room. Whatever else differs is listed under the table, and each row has a letter for it.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from string import ascii_uppercase
from typing import Literal, NamedTuple, TypedDict

from soilapp.documents import text_widths
from soilapp.documents.phrases import Pairs, joined
from soilapp.documents.results_table import DRIED_AT, SAMPLED, Cell, NumberedNote, ResultsTable, TableRow
from soilapp.documents.text_widths import width_mm

# Lengths are in millimetres. The page's margins are in `parts.typ`, and the sizes of type in `results_table.typ`.
_ROOM = {"a4": (180.0, 267.0), "letter": (185.9, 249.4)}  # between the margins: upright, and on its side
_POINTS = 9
_SMALL_POINTS = 7.5  # of headings, and of figures in other units
_PADDING = 2.6  # the two sides of a cell together
_STAR = 1.8  # and the same gap after the depth
_LEAST_UPRIGHT_DESCRIPTION = 45  # with less than this, the page is turned on its side
_LEAST_DESCRIPTION = 50  # on its side, other columns are narrowed to leave this
_AMPLE_DESCRIPTION = 68  # a fact that a letter could stand for never takes it below this
_WIDEST_NAME = 24  # of a location or a sample. A longer one goes on to a second line
_WIDEST_LIST = 15  # of tests, tins or notes
_WIDEST_FACT = 40
_NARROWEST_TEXT = 14  # what such a column is cut to, if even a page on its side is crowded

# The approval stays with this many of the last rows, or with fewer if their descriptions are long.
_ROWS_KEPT = 3
_LETTERS_KEPT = 400

_KEY = "Key"
_Kind = Literal["name", "depth", "description", "figure", "notes", "fact"]


class Column(TypedDict):
    heading: str
    kind: _Kind
    width: float


class Row(TypedDict):
    cells: list[str | Cell | None]  # a figure's is a `Cell`, or None
    one_line: bool  # for certain. Typst is then spared measuring it
    new_location: bool


class Grid(TypedDict):
    columns: list[Column]
    rows: list[Row]


class Key(TypedDict):
    """What one set of letters stands for. Each row begins with its letter."""

    headings: list[str]
    rows: list[list[str]]


class Layout(TypedDict):
    on_its_side: bool
    shared_details: Pairs
    shared_notes: list[NumberedNote]
    grids: list[Grid]
    rows_kept: int  # of the last grid, with the approval
    has_stars: bool
    keys: list[Key]
    notes: list[NumberedNote]


class _Draft(NamedTuple):
    """A column, with its cell for each of the table's rows."""

    column: Column
    cells: Sequence[str | Cell | None]


class _Facts(NamedTuple):
    """Facts that differ between rows, by label, each with its value for every row. One letter may stand for them."""

    lower_case: bool
    values: dict[str, list[str]]


def _width_for(heading: str, widest_cell: float) -> float:
    widest_word = max(width_mm(word, _SMALL_POINTS, bold=True) for word in heading.split())
    return max(widest_word, widest_cell) + _PADDING


def _text_column(heading: str, kind: _Kind, cells: list[str], widest: float = _WIDEST_FACT) -> _Draft:
    widest_cell = max(width_mm(cell, _POINTS) for cell in set(cells))
    return _Draft(Column(heading=heading, kind=kind, width=_width_for(heading, min(widest_cell, widest))), cells)


def _figure_column(key: str, heading: str, rows: list[TableRow]) -> _Draft:
    cells = [row["values"].get(key) for row in rows]
    widths = [0.0]
    for cell in filter(None, cells):
        figure, *in_other_units = cell["lines"]
        widths.append(width_mm(figure, _POINTS, bold=True))
        widths += [width_mm(line, _SMALL_POINTS) for line in in_other_units]
    unit_beneath = heading.replace(", ", "\n")
    width = _width_for(unit_beneath, max(widths)) + _STAR
    return _Draft(Column(heading=unit_beneath, kind="figure", width=width), cells)


def _identity_columns(rows: list[TableRow]) -> list[_Draft]:
    depth = _text_column("Depth", "depth", [row["depth"] for row in rows])
    depth.column["width"] += _STAR
    return [
        _text_column("Location", "name", [row["location"] for row in rows], _WIDEST_NAME),
        depth,
        _text_column("Sample", "name", [row["sample"] for row in rows], _WIDEST_NAME),
    ]


def _tracing_columns(rows: list[TableRow]) -> list[_Draft]:
    """The numbers that lead back to the lab's records. Where each sample has only its first specimen, that is plain."""
    columns = []
    if any(row["specimen"] not in ("", "1") for row in rows):
        columns.append(_text_column("Spec.", "fact", [row["specimen"] for row in rows], _WIDEST_LIST))
    if any(row["tests"] for row in rows):
        columns.append(_text_column("Test", "fact", [joined(", ", *row["tests"]) for row in rows], _WIDEST_LIST))
    if any(row["tin"] for row in rows):
        columns.append(_text_column("Tin", "fact", [row["tin"] for row in rows], _WIDEST_LIST))
    return columns


def _by_label(facts_of_rows: list[dict[str, str]]) -> dict[str, list[str]]:
    """Each fact's value in every row. It is empty in a row that it does not apply to."""
    labels: list[str] = []
    for of_one_row in dict.fromkeys(tuple(facts) for facts in facts_of_rows):
        for place, label in enumerate(of_one_row):
            if label not in labels:
                before_it = [labels.index(later) for later in of_one_row[place:] if later in labels]
                labels.insert(min(before_it, default=len(labels)), label)
    return {label: [facts.get(label, "") for facts in facts_of_rows] for label in labels}


def _differing(values: dict[str, list[str]]) -> dict[str, list[str]]:
    return {label: in_rows for label, in_rows in values.items() if len(set(in_rows) - {""}) > 1}


def _shared(values: dict[str, list[str]]) -> Pairs:
    differing = _differing(values)
    shared = []
    for label, in_rows in values.items():
        if label in differing:
            continue
        some_were_not_dried = label == DRIED_AT and "" in in_rows
        shared.append([label, f"{max(in_rows)}, if dried" if some_were_not_dried else max(in_rows)])
    return shared


def _letters(number: int) -> str:
    """A for 0, and on through Z, AA and AB."""
    rounds, place = divmod(number, len(ascii_uppercase))
    earlier = _letters(rounds - 1) if rounds else ""
    return earlier + ascii_uppercase[place]


def _keyed(facts: _Facts) -> tuple[list[str], Key]:
    """Each row's letter, of which there is one for each different set of these facts, and the key to them."""
    in_rows = list(zip(*facts.values.values(), strict=True))
    letters = {}
    for number, values in enumerate(dict.fromkeys(filter(any, in_rows))):  # a row with none of them has no letter
        letters[values] = _letters(number).lower() if facts.lower_case else _letters(number)
    key = Key(headings=[_KEY, *facts.values], rows=[[letter, *values] for values, letter in letters.items()])
    return [letters.get(values, "") for values in in_rows], key


def _fact_columns(groups: list[_Facts], in_full: list[str]) -> tuple[list[_Draft], list[Key]]:
    """A column for each fact that is given `in_full`, and one of letters for all the rest."""
    columns = []
    letters_by_key = []
    keys = []
    for facts in groups:
        rest = {}
        for label, in_rows in facts.values.items():
            if label in in_full:
                columns.append(_text_column(label, "fact", in_rows))
            else:
                rest[label] = in_rows
        if rest:
            letters, key = _keyed(facts._replace(values=rest))
            letters_by_key.append(letters)
            keys.append(key)
    if keys:
        columns.append(_text_column(_KEY, "fact", [" ".join(ones) for ones in zip(*letters_by_key, strict=True)]))
    return columns, keys


def _total_width(drafts: Iterable[_Draft]) -> float:
    return sum(draft.column["width"] for draft in drafts)


def _narrow(drafts: list[_Draft], wanted: float) -> None:
    """Take this much width from these columns, each in proportion to what it can spare."""
    can_spare = [max(0, draft.column["width"] - _NARROWEST_TEXT) for draft in drafts]
    share = min(1, wanted / sum(can_spare)) if any(can_spare) else 0
    for draft, spare in zip(drafts, can_spare, strict=True):
        draft.column["width"] -= spare * share


def _given_in_full(groups: list[_Facts], dates: list[str], spare: float) -> list[str]:
    """The facts that get columns of their own: the first of these choices that there is room for.

    Samples are mostly received and tested in a few batches, so those dates are the first to become letters.
    """
    for in_full in ([*dates, DRIED_AT], dates, [SAMPLED, DRIED_AT], [SAMPLED], [DRIED_AT]):
        columns, _keys = _fact_columns(groups, in_full)
        if _total_width(columns) <= spare:
            return in_full
    return []


class _Notes(NamedTuple):
    shared: list[NumberedNote]  # by every row
    numbered: list[NumberedNote]  # the others, numbered afresh with the deviations first
    cells: list[str]


def _sorted_notes(table: ResultsTable) -> _Notes:
    in_rows = [[int(number) for number in row["notes"].split(", ") if number] for row in table["rows"]]
    rows_with: Counter[int] = Counter()
    for numbers in in_rows:
        rows_with.update(numbers)

    shared = []
    numbered: list[NumberedNote] = []
    new_numbers = {}
    for note in sorted(table["notes"], key=lambda note: not note["deviation"]):
        if rows_with[note["number"]] == len(in_rows):
            shared.append(note)
        else:
            new_numbers[note["number"]] = len(numbered) + 1
            numbered.append(NumberedNote(number=len(numbered) + 1, deviation=note["deviation"], text=note["text"]))
    cells = [joined(", ", *sorted(new_numbers[old] for old in numbers if old in new_numbers)) for numbers in in_rows]
    return _Notes(shared, numbered, cells)


def _fitted(draft: _Draft) -> tuple[list[str | Cell | None], set[int]]:
    """The column's cells as they are set, and the indexes of those that may need more than one line."""
    room = draft.column["width"] - _PADDING + 0.001  # its widest cell fits, whatever the float's error
    broken = {}
    for text in {cell for cell in draft.cells if isinstance(cell, str)}:
        if width_mm(text, _POINTS) > room or not text_widths.is_known(text):
            broken[text] = text_widths.breakable(text, room, _POINTS)

    cells = list(draft.cells)
    tall = set()
    for index, cell in enumerate(cells):
        if isinstance(cell, str) and cell in broken:
            cells[index] = broken[cell]
            tall.add(index)
        elif isinstance(cell, dict) and len(cell["lines"]) > 1:
            tall.add(index)
    return cells, tall


def _grid(drafts: list[_Draft], table_rows: list[TableRow], chosen: list[int]) -> Grid:
    """A grid of the rows with the `chosen` indexes."""
    cells_by_column = []
    tall: set[int] = set()
    for draft in drafts:
        cells, tall_here = _fitted(draft)
        cells_by_column.append(cells)
        tall |= tall_here
    rows = []
    last_location = table_rows[chosen[0]]["location"]
    for index in chosen:
        location = table_rows[index]["location"]
        cells_of_row = [cells[index] for cells in cells_by_column]
        rows.append(Row(cells=cells_of_row, one_line=index not in tall, new_location=location != last_location))
        last_location = location
    return Grid(columns=[draft.column for draft in drafts], rows=rows)


def _rows_for(column_set: Pairs, rows: list[TableRow], is_first: bool) -> list[int]:
    """A row is in each grid that has a column for it. One with no figure at all is in the first."""
    keys = {key for key, _heading in column_set}
    return [index for index, row in enumerate(rows) if keys & row["values"].keys() or (is_first and not row["values"])]


def _rows_kept(rows: list[TableRow]) -> int:
    kept = rows[-_ROWS_KEPT:]
    while len(kept) > 1 and sum(len(row["description"]) for row in kept) > _LETTERS_KEPT:
        kept = kept[1:]
    return len(kept)


def lay_out(table: ResultsTable, paper: str) -> Layout:
    rows = table["rows"]
    notes = _sorted_notes(table)
    details = _by_label([row["details"] for row in rows])
    dates = _differing(_by_label([row["dates"] for row in rows]))  # the report's heading has those that do not differ
    groups = [_Facts(lower_case=False, values=_differing(details)), _Facts(lower_case=True, values=dates)]

    identity = _identity_columns(rows)
    figure_sets = []
    for column_set in table["column_sets"]:
        figure_sets.append([_figure_column(key, heading, rows) for key, heading in column_set])
    notes_column = [_text_column("Notes", "notes", notes.cells, _WIDEST_LIST)] if notes.numbered else []
    tracing = _tracing_columns(rows)
    fixed = [*identity, *max(figure_sets, key=_total_width), *notes_column, *tracing]

    descriptions = [row["description"] for row in rows]
    upright, on_its_side = _ROOM[paper]
    longest = _text_column("Description", "description", descriptions, on_its_side).column["width"]
    all_as_letters, _keys = _fact_columns(groups, [])
    other_columns = _total_width([*fixed, *all_as_letters])
    room = upright if other_columns + min(longest, _LEAST_UPRIGHT_DESCRIPTION) <= upright else on_its_side
    needed = other_columns + min(longest, _LEAST_DESCRIPTION)
    if needed > on_its_side:
        names = [draft for draft in identity if draft.column["kind"] == "name"]
        _narrow([*names, *notes_column, *tracing], needed - room)
    spare = room - _total_width(fixed) - min(longest, _AMPLE_DESCRIPTION)
    facts, keys = _fact_columns(groups, _given_in_full(groups, list(dates), spare))

    grids: list[Grid] = []
    chosen: list[int] = []
    for column_set, figures in zip(table["column_sets"], figure_sets, strict=True):
        after = [*figures, *notes_column, *facts, *tracing]
        width = room - _total_width([*identity, *after])
        description = _Draft(Column(heading="Description", kind="description", width=width), descriptions)
        chosen = _rows_for(column_set, rows, is_first=not grids)
        grids.append(_grid([*identity, description, *after], rows, chosen))
    return Layout(
        on_its_side=room > upright,
        shared_details=_shared(details),
        shared_notes=notes.shared,
        grids=grids,
        rows_kept=_rows_kept([rows[index] for index in chosen]),
        has_stars=any(cell["deviates"] for row in rows for cell in row["values"].values()),
        keys=keys,
        notes=notes.numbered,
    )
