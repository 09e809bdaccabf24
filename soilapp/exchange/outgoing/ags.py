"""Writing AGS 4.1.1."""

import re
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from anyascii import anyascii

from soilapp import __version__
from soilapp.exchange.outgoing.delivery import Delivery, Written, laboratory, method_of, remarks
from soilapp.lab.procedures.statement import Statement
from soilapp.lab.samples import samples
from soilapp.store.database import Row

_TYPES = {"ID": "Unique identifier", "X": "Text", "PA": "Text listed in ABBR", "DT": "Date", "U": "Number, as written"}
_UNITS = {
    "m": "metre",
    "cm": "centimetre",
    "mm": "millimetre",
    "ft": "foot",
    "%": "percent",
    "DegC": "degree Celsius",
    "Mg/m3": "megagram per cubic metre",
    "yyyy-mm-dd": "year, month and day",
}
_DENSITY_TYPES = {"LINEAR": "Linear measurement", "IMMERSION": "Immersion/displacement measurement"}
_OUTSIDE = re.compile(r"[^\x20-\x7e\xa1-\xff]")


class Column(NamedTuple):
    heading: str
    type: str = "X"
    unit: str = ""


class Group(NamedTuple):
    name: str
    columns: list[Column]
    rows: list[list[str]]


class Letters:
    """AGS allows neither line breaks nor letters beyond Latin-1. This spells them otherwise, and remembers doing so."""

    def __init__(self) -> None:
        self.replaced: dict[str, str] = {}

    def _other(self, found: re.Match[str]) -> str:
        return (
            " "
            if found[0].isspace()
            else self.replaced.setdefault(found[0], _OUTSIDE.sub("", anyascii(found[0])) or "?")
        )

    def __call__(self, text: object) -> str:
        return _OUTSIDE.sub(self._other, str(text or "")).strip()


def _numeric(heading: str, values: Iterable[str], unit: str, usual: int = 2) -> Column:
    """The type that the values really have, since none of them may be reformatted."""
    decimals = {len(value.partition(".")[2]) for value in values if value} or {usual}
    return Column(heading, f"{decimals.pop()}DP" if len(decimals) == 1 else "U", unit)


def _keys(delivery: Delivery, letters: Letters) -> tuple[list[Column], dict[int, list[str]]]:
    """The client's five keys. Only samples that nothing else tells apart are given an id of ours."""
    units = {sample["top_unit"] for sample in delivery.samples if sample["top"]} or {"m"}
    places: dict[str, str] = {}
    for name in dict.fromkeys(sample["location"] for sample in delivery.samples):
        spelt = letters(name)
        places[name] = spelt if spelt == name or spelt not in places.values() else f"{spelt}~{len(places)}"
    keys: dict[int, list[str]] = {}
    seen = set()
    for sample in delivery.samples:
        top = sample["top"] if len(units) == 1 else samples.top_in_metres(sample)
        key = [places[sample["location"]], top, *(letters(sample[name]) for name in ("ref", "type", "client_id"))]
        if tuple(key) in seen:
            key[4] = f"{key[4]}~{sample['id']}".lstrip("~")
        seen.add(tuple(key))
        keys[sample["id"]] = key
    repeated_ids = any(count > 1 for client_id, count in Counter(key[4] for key in keys.values()).items() if client_id)
    top_column = _numeric("SAMP_TOP", (key[1] for key in keys.values()), units.pop() if len(units) == 1 else "m")
    columns = [
        Column("LOCA_ID", "ID"),
        top_column,
        Column("SAMP_REF"),
        Column("SAMP_TYPE", "PA"),
        Column("SAMP_ID", "X" if repeated_ids else "ID"),
    ]
    return columns, keys


def _test_groups(delivery: Delivery, key_columns: list[Column], keys: dict[int, list[str]]) -> list[Group]:
    def specimen(result: Statement) -> list[str]:
        key = keys[result["sample_id"]]
        depth = "" if result["position"] else key[1]  # a specimen from further down has its place in the remark
        return [*key, str(result["specimen"]), depth, result["description"], result["selection"]]

    def ending(result: Statement) -> list[str]:
        return [remarks(result), method_of(result), laboratory(delivery, result), " ".join(result["deviations"])]

    def columns(group: str, *own: Column) -> list[Column]:
        shared = [key_columns[1]._replace(heading="SPEC_DPTH"), Column("SPEC_DESC"), Column("SPEC_PREP")]
        return [
            *key_columns,
            Column("SPEC_REF"),
            *shared,
            *own,
            *(Column(f"{group}_{name}") for name in ("REM", "METH", "LAB", "DEV")),
        ]

    water = [result for result in delivery.results if result["method"] == "water_content"]
    dense = [result for result in delivery.results if result["method"] == "density"]
    hottest = [max(result["temperatures_c"], key=float, default="") for result in water]
    bulk, dry = ([result["density"].get(kind, "") for result in dense] for kind in ("bulk", "dry"))
    kinds = ["IMMERSION" if result["route"] in ("immersion", "displacement") else "LINEAR" for result in dense]
    return [
        Group(
            "LDEN",
            columns(
                "LDEN",
                Column("LDEN_TYPE", "PA"),
                Column("LDEN_MC", "X", "%"),
                _numeric("LDEN_BDEN", bulk, "Mg/m3"),
                _numeric("LDEN_DDEN", dry, "Mg/m3"),
            ),
            [[*specimen(r), kinds[n], r["water_content"], bulk[n], dry[n], *ending(r)] for n, r in enumerate(dense)],
        ),
        Group(
            "LNMC",
            columns("LNMC", Column("LNMC_MC", "X", "%"), _numeric("LNMC_TEMP", hottest, "DegC", usual=0)),
            [[*specimen(r), r["result"], hottest[n], *ending(r)] for n, r in enumerate(water)],
        ),
    ]


def _abbreviations(delivery: Delivery, with_density: bool) -> Group:
    codes = dict.fromkeys(
        part for sample in delivery.samples for part in (sample["type"], *sample["type"].split("+")) if part.strip()
    )
    rows = [["SAMP_TYPE", code, delivery.sample_types.get(code) or f"Sample type {code}"] for code in codes or ["B"]]
    rows += [["LDEN_TYPE", *pair] for pair in _DENSITY_TYPES.items() if with_density]
    return Group("ABBR", [Column("ABBR_HDNG"), Column("ABBR_CODE"), Column("ABBR_DESC")], rows)


def _definitions(groups: list[Group]) -> list[Group]:
    columns = [column for group in groups for column in group.columns]
    types = [
        [name, _TYPES.get(name, f"Number with {name[:-2]} decimal places")]
        for name in sorted({column.type for column in columns})
    ]
    units = [[name, _UNITS[name]] for name in sorted({column.unit for column in columns} - {""})]
    return [
        Group("TYPE", [Column("TYPE_TYPE"), Column("TYPE_DESC")], types),
        Group("UNIT", [Column("UNIT_UNIT"), Column("UNIT_DESC")], units),
    ]


def _text(group: Group) -> str:
    lines = [
        ["GROUP", group.name],
        *([kind, *(column[n] for column in group.columns)] for kind, n in (("HEADING", 0), ("UNIT", 2), ("TYPE", 1))),
    ]
    lines += (["DATA", *row] for row in group.rows)
    return "".join(",".join('"' + cell.replace('"', '""') + '"' for cell in line) + "\r\n" for line in lines)


def _sample_row(key: list[str], sample: Row) -> list[str]:
    return [*key, sample["sampled_on"], sample["description"]]


def write(delivery: Delivery) -> Written:
    letters, project = Letters(), delivery.project
    key_columns, keys = _keys(delivery, letters)
    tests = _test_groups(delivery, key_columns, keys)
    transmission = [Column(f"TRAN_{name}") for name in ("PROD", "STAT", "DESC", "AGS", "RECV", "DLIM", "RCON", "REM")]
    groups = [
        Group(
            "PROJ",
            [Column("PROJ_ID", "ID"), Column("PROJ_NAME"), Column("PROJ_CLNT")],
            [[project["ref"], project["name"], project["client"]]],
        ),
        Group(
            "TRAN",
            [Column("TRAN_ISNO"), Column("TRAN_DATE", "DT", "yyyy-mm-dd"), *transmission],
            [
                [
                    "1",
                    delivery.today.isoformat(),
                    delivery.lab_name or "Not recorded",
                    "Final",
                    f"Approved results, from soilapp {__version__}",
                    "4.1.1",
                    project["client"] or "Not recorded",
                    "|",
                    "+",
                    "",
                ]
            ],
        ),
        _abbreviations(delivery, with_density=bool(tests[0].rows)),
        Group("LOCA", key_columns[:1], [[name] for name in dict.fromkeys(key[0] for key in keys.values())]),
        Group(
            "SAMP",
            [*key_columns, Column("SAMP_DTIM", "DT", "yyyy-mm-dd"), Column("SAMP_DESC")],
            [_sample_row(keys[sample["id"]], sample) for sample in delivery.samples],
        ),
        *tests,
    ]
    groups = [group._replace(rows=[list(map(letters, row)) for row in group.rows]) for group in groups if group.rows]
    groups[2].rows[:] = {tuple(row[:2]): row for row in groups[2].rows}.values()
    notes = []
    if letters.replaced:
        groups[1].rows[0][-1] = "Letters that AGS does not allow have been transliterated."
        notes.append(
            "AGS does not allow some letters, so these were transliterated: "
            + ", ".join(f"{old} as {new}" for old, new in list(letters.replaced.items())[:20])
            + "."
        )
    return Written("\r\n".join(map(_text, [*groups[:3], *_definitions(groups), *groups[3:]])).encode(), notes)
