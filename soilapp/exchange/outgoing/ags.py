"""Writing a delivery as AGS 4.1.1. The catalogue says which group and heading each figure goes under."""

from collections import Counter
from typing import NamedTuple

from soilapp import __version__
from soilapp.exchange.outgoing import ags_format
from soilapp.exchange.outgoing.ags_format import Column, Group, Letters, numeric_column
from soilapp.exchange.outgoing.delivery import Delivery, Written, in_ascii, laboratory, method_of, remarks
from soilapp.lab.procedures.statement import Statement, value_of
from soilapp.lab.samples import samples
from soilapp.methods.catalogue import METHODS
from soilapp.methods.method import Method

_MOST_LETTERS_NAMED = 20


class _SampleKey(NamedTuple):
    """The five fields by which a client knows a sample."""

    location: str
    top: str
    ref: str
    type: str
    client_id: str


class _Keys(NamedTuple):
    columns: list[Column]
    by_sample: dict[int, _SampleKey]
    top_column: Column


def _location_names(delivery: Delivery, letters: Letters) -> dict[str, str]:
    """Each name as AGS can spell it. Two that would come to the same are numbered."""
    spellings: dict[str, str] = {}
    for name in dict.fromkeys(sample["location"] for sample in delivery.samples):
        spelt = letters(name)
        if spelt != name and spelt in spellings.values():
            spelt = f"{spelt}~{len(spellings)}"
        spellings[name] = spelt
    return spellings


def _keys(delivery: Delivery, letters: Letters) -> _Keys:
    """The client's own keys. Only samples that nothing else tells apart are given an id of ours."""
    units = {sample["top_unit"] for sample in delivery.samples if sample["top"]}
    has_mixed_units = len(units) > 1
    unit = units.pop() if len(units) == 1 else "m"
    locations = _location_names(delivery, letters)
    by_sample = {}
    seen = set()
    for sample in delivery.samples:
        key = _SampleKey(
            location=locations[sample["location"]],
            top=samples.top_in_metres(sample) if has_mixed_units else sample["top"],
            ref=letters(sample["ref"]),
            type=letters(sample["type"]),
            client_id=letters(sample["client_id"]),
        )
        if key in seen:
            key = key._replace(client_id=f"{key.client_id}~{sample['id']}".lstrip("~"))
        seen.add(key)
        by_sample[sample["id"]] = key

    id_counts = Counter(key.client_id for key in by_sample.values() if key.client_id)
    ids_are_unique = all(count == 1 for count in id_counts.values())
    top_column = numeric_column("SAMP_TOP", (key.top for key in by_sample.values()), unit)
    columns = [
        Column("LOCA_ID", "ID"),
        top_column,
        Column("SAMP_REF"),
        Column("SAMP_TYPE", "PA"),
        Column("SAMP_ID", "ID" if ids_are_unique else "X"),
    ]
    return _Keys(columns, by_sample, top_column)


def _test_cells(delivery: Delivery, method: Method, result: Statement) -> dict[str, str]:
    """One test's values, by AGS heading."""
    group = method.ags_group.name
    cells = {
        f"{group}_REM": remarks(result),
        f"{group}_METH": method_of(result),
        f"{group}_LAB": laboratory(delivery, result),
        f"{group}_DEV": " ".join(result["deviations"]),
        **result["ags_codes"],
    }
    for quantity in method.quantities:
        if quantity.ags_heading:
            cells[quantity.ags_heading] = value_of(result, quantity.key) or ""
    return cells


def _test_column(method: Method, heading: str, values: list[str]) -> Column:
    if heading in method.ags_group.codes:
        return Column(heading, "PA")
    for quantity in method.quantities:
        if quantity.ags_heading != heading:
            continue
        unit = in_ascii(quantity.unit).replace("°C", "DegC")
        if quantity.ags_decimals is None:
            return Column(heading, "X", unit)
        return numeric_column(heading, values, unit, quantity.ags_decimals)
    return Column(heading)


def _test_group(delivery: Delivery, method: Method, keys: _Keys) -> Group:
    results = [result for result in delivery.results if result["method"] == method.key]
    cells = [_test_cells(delivery, method, result) for result in results]
    columns = [
        *keys.columns,
        Column("SPEC_REF"),
        keys.top_column._replace(heading="SPEC_DPTH"),
        Column("SPEC_DESC"),
        Column("SPEC_PREP"),
    ]
    rows = []
    for result in results:
        key = keys.by_sample[result["sample_id"]]
        depth = "" if result["position"] else key.top  # a specimen from further down has its place in the remark
        rows.append([*key, str(result["specimen"]), depth, result["description"], result["selection"]])
    for heading in method.ags_group.headings:
        values = [of_one_test.get(heading, "") for of_one_test in cells]
        columns.append(_test_column(method, heading, values))
        for row, value in zip(rows, values, strict=True):
            row.append(value)
    return Group(method.ags_group.name, columns, rows)


def _methods_used(delivery: Delivery) -> list[Method]:
    """In the alphabetical order of their groups."""
    keys = {result["method"] for result in delivery.results}
    return sorted((METHODS[key] for key in keys), key=lambda method: method.ags_group.name)


def _abbreviations(delivery: Delivery) -> Group:
    """A sample's type may be several joined by +, and then each must be listed too. The group may not be empty."""
    type_codes: list[str] = []
    for sample in delivery.samples:
        type_codes += [code for code in (sample["type"], *sample["type"].split("+")) if code.strip()]
    rows = [
        ["SAMP_TYPE", code, delivery.sample_types.get(code) or f"Sample type {code}"]
        for code in dict.fromkeys(type_codes or ["B"])
    ]
    for method in _methods_used(delivery):
        for heading, codes in method.ags_group.codes.items():
            rows += [[heading, code, description] for code, description in codes.items()]
    return Group("ABBR", [Column("ABBR_HDNG"), Column("ABBR_CODE"), Column("ABBR_DESC")], rows)


def _without_repeats(abbreviations: Group) -> Group:
    """Two codes can come to the same once they are spelt in the letters allowed."""
    by_code = {(heading, code): [heading, code, description] for heading, code, description in abbreviations.rows}
    return abbreviations._replace(rows=list(by_code.values()))


def _project(delivery: Delivery) -> Group:
    project = delivery.project
    columns = [Column("PROJ_ID", "ID"), Column("PROJ_NAME"), Column("PROJ_CLNT")]
    return Group("PROJ", columns, [[project["ref"], project["name"], project["client"]]])


def _transmission(delivery: Delivery) -> Group:
    """Its last cell, the remark, is filled in once it is known whether any letter was changed."""
    cells = {
        Column("TRAN_ISNO"): "1",
        Column("TRAN_DATE", "DT", "yyyy-mm-dd"): delivery.today.isoformat(),
        Column("TRAN_PROD"): delivery.lab_name or "Not recorded",
        Column("TRAN_STAT"): "Final",
        Column("TRAN_DESC"): f"Approved results, from soilapp {__version__}",
        Column("TRAN_AGS"): "4.1.1",
        Column("TRAN_RECV"): delivery.project["client"] or "Not recorded",
        Column("TRAN_DLIM"): "|",
        Column("TRAN_RCON"): "+",
        Column("TRAN_REM"): "",
    }
    return Group("TRAN", list(cells), [list(cells.values())])


def _locations(keys: _Keys) -> Group:
    names = dict.fromkeys(key.location for key in keys.by_sample.values())
    return Group("LOCA", [Column("LOCA_ID", "ID")], [[name] for name in names])


def _samples(delivery: Delivery, keys: _Keys) -> Group:
    """A sample's base is in the unit of its top."""
    unit = keys.top_column.unit
    bases = [samples.base_in(sample, unit) for sample in delivery.samples]
    columns = [
        *keys.columns,
        numeric_column("SAMP_BASE", bases, unit),
        Column("SAMP_DTIM", "DT", "yyyy-mm-dd"),
        Column("SAMP_DESC"),
    ]
    rows = []
    for sample, base in zip(delivery.samples, bases, strict=True):
        rows.append([*keys.by_sample[sample["id"]], base, sample["sampled_on"] or "", sample["description"]])
    return Group("SAMP", columns, rows)


def _spelt(group: Group, letters: Letters) -> Group:
    return group._replace(rows=[list(map(letters, row)) for row in group.rows])


def _note_on_letters(letters: Letters) -> str:
    pairs = list(letters.replaced.items())[:_MOST_LETTERS_NAMED]
    listed = ", ".join(f"{old} as {new}" for old, new in pairs)
    return f"AGS does not allow some letters, so these were transliterated: {listed}."


def write(delivery: Delivery) -> Written:
    letters = Letters()
    keys = _keys(delivery, letters)
    project = _spelt(_project(delivery), letters)
    transmission = _spelt(_transmission(delivery), letters)
    abbreviations = _without_repeats(_spelt(_abbreviations(delivery), letters))
    data = [_locations(keys), _samples(delivery, keys)]
    data += [_test_group(delivery, method, keys) for method in _methods_used(delivery)]
    data = [_spelt(group, letters) for group in data if group.rows]

    notes = []
    if letters.replaced:
        transmission.rows[0][-1] = "Letters that AGS does not allow have been transliterated."
        notes.append(_note_on_letters(letters))
    opening = [project, transmission, abbreviations]
    return Written(ags_format.as_bytes(opening + ags_format.definitions(opening + data) + data), notes)
