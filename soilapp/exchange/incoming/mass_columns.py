"""Finding the container, moist and dry masses among a sheet's columns. When unsure it asks, naming the candidates."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

from soilapp.exchange.incoming import schedules
from soilapp.exchange.incoming.headed_table import Table, quoted, words_of
from soilapp.exchange.incoming.parsed_file import ParsedFile
from soilapp.text.numbers import meanings

MASS_ROLES = {
    "container_g": "Empty container", "wet_g": "Container and moist soil", "dry_g": "Container and dry soil",
    "wet_net_g": "Moist soil alone", "dry_net_g": "Dry soil alone",
}  # fmt: skip
OTHER_ROLES = {
    "id": "Name of the row",
    "result": "The sheet's own result",
    "standard": "Standard",
    "max_particle_mm": "Largest particle, mm",
    "material": "Material",
    "oven_c": "Oven, °C",
    "salinity_mg_g": "Salinity, mg/g",
}

_VESSELS = {
    "tin",
    "can",
    "tray",
    "dish",
    "beaker",
    "container",
    "cont",
    "pan",
    "cup",
    "crucible",
    "jar",
    "boat",
    "bowl",
    "vessel",
    "bag",
    "foil",
}
_ANY_VESSEL = {*_VESSELS, "tare", "tara", "behalter", "schale", "recipient", "capsula", "empty"}
_STATES = {
    "wet": {"wet", "moist", "fresh", "damp", "feucht", "humide", "humedo"},
    "dry": {"dry", "dried", "ovendry", "od", "trocken", "sec", "seco"},
}
_MASS = {
    "mass",
    "weight",
    "wt",
    "wgt",
    "masse",
    "gewicht",
    "peso",
    "g",
    "gm",
    "gram",
    "grams",
    "kg",
    "mg",
    "tare",
    "empty",
}
_SOIL = {"soil", "sample", "specimen", "solids"}
_NET = {"net", "without", "minus", "less", "excl", "excluding", "only", "alone"}
_GROSS = {"gross", "total", "incl", "with", "+"}
_NAMING = {"no", "nr", "num", "number", "id", "ref", "name", "label", "code"}
_NOT_A_MASS = {
    *_NAMING,
    "density",
    "volume",
    "vol",
    "percent",
    "pct",
    "%",
    "content",
    "date",
    "time",
    "temp",
    "temperature",
    "ratio",
    "unit",
    "water",
    "moisture",
    "basis",
    "hours",
    "air",
    "type",
    "colour",
    "color",
    "by",
    "sieve",
}
_VOCABULARY = "|".join(
    sorted(
        (
            word
            for word in _ANY_VESSEL | _MASS | _SOIL | _STATES["wet"] | _STATES["dry"] | {"oven", "net"}
            if len(word) > 2 or word == "wt"
        ),
        key=len,
        reverse=True,
    )
)
_SYMBOLS = (("w1", "w2", "w3"), ("m1", "m2", "m3"), ("mc", "m1", "m2"), ("mc", "mcms", "mcds"), ("mc", "mcws", "mcs"))
_OTHERS = {
    "standard": r"standard|profile",
    "max_particle_mm": r"(max|maximum|largest) (particle|grain)( size)?( mm)?",
    "material": r"material",
    "oven_c": r"(oven|drying)( temp| temperature)( deg)?( c)?|oven( deg)? c|temp(erature)? c",
    "salinity_mg_g": r"salinity (mg g|g kg|ppt|psu)",
}


@dataclass(frozen=True)
class Heading:
    text: str
    words: frozenset[str]

    @property
    def state(self) -> str | None:
        """wet, dry or container, if it is a mass."""
        states = [state for state, names in _STATES.items() if self.words & names]
        if self.words & _NOT_A_MASS or len(states) > 1:
            return None
        return (
            states[0]
            if states
            else "container"
            if self.words & _ANY_VESSEL and not self.words & (_SOIL - {"sample"})
            else None
        )

    @property
    def basis(self) -> str:
        """gross; net; soil, which may be either; or plain, which by custom includes the container."""
        if self.words & _NET:
            return "net"
        return "gross" if self.words & (_ANY_VESSEL | _GROSS) else "soil" if self.words & _SOIL else "plain"


@lru_cache(maxsize=2000)
def _heading(text: str) -> Heading:
    words = [
        part
        for word in words_of(text)
        for part in (re.findall(_VOCABULARY, word) if re.fullmatch(f"(?:{_VOCABULARY})+", word) else [word])
    ]
    return Heading(text, frozenset(words))


def grams_in(heading: str) -> Decimal:
    words = _heading(heading).words
    return Decimal(1000) if "kg" in words else Decimal("0.001") if "mg" in words else Decimal(1)


def _by_symbol(headings: list[str]) -> dict[str, str]:
    named = {
        "".join(word for word in words_of(text) if word not in _MASS): text for text in headings if "%" not in text
    }
    symbols = next((symbols for symbols in _SYMBOLS if named.keys() >= set(symbols)), None)
    return dict(zip(("container_g", "wet_g", "dry_g"), map(named.__getitem__, symbols), strict=True)) if symbols else {}


def score(cells: list[str]) -> int:
    states = {_heading(cell).state for cell in cells if cell} - {None}
    return 3 if _by_symbol(cells) else len(states) + 2 * (states >= {"wet", "dry"}) - (len(states) == 3)


def _numeric(table: Table, heading: str) -> bool:
    cells = table.cells(heading)[:200]
    return 2 * sum(bool(re.match(r"['+-]?[.,]?\d", cell)) for cell in cells) >= len(cells)


def _narrowed(candidates: list[Heading], vessels: frozenset[str]) -> list[Heading]:
    """Keep to the kind of container that the dry mass was weighed in, and prefer what says more about itself."""
    preferences: tuple[Callable[[Heading], object], ...] = (
        lambda one: not vessels or not one.words & _VESSELS or one.words & vessels,
        lambda one: one.state == "container" or one.basis == "gross",
        lambda one: one.words & _MASS,
    )
    for keep in preferences:
        candidates = [one for one in candidates if keep(one)] or candidates
    return candidates


def _always_lighter(table: Table, heading: str, dry_heading: str) -> bool:
    """Then it cannot be the moist mass, however its numbers are read."""
    pairs = [
        (meanings(line.cell(table.index(heading))), meanings(line.cell(table.index(dry_heading))))
        for line in table.lines[:200]
    ]
    lighter = [max(own) * grams_in(heading) < min(dry) * grams_in(dry_heading) for own, dry in pairs if own and dry]
    return bool(lighter) and all(lighter)


def _pick(state: str, table: Table, taken: dict[str, str], found: ParsedFile) -> Heading | None:
    vessels = _heading(taken.get("dry_g", "")).words & _VESSELS
    fitting = [
        one
        for one in map(_heading, table.headings)
        if one.state == state and one.text not in taken.values() and _numeric(table, one.text)
    ]
    candidates = _narrowed(fitting, vessels)
    if state == "wet" and len(candidates) > 1 and "dry_g" in taken:
        candidates = [one for one in candidates if not _always_lighter(table, one.text, taken["dry_g"])] or candidates
    name = {"container": "the empty container's mass", "wet": "the moist mass", "dry": "the dry mass"}[state]
    if len(candidates) > 1:
        found.ask(f"Which column is {name}: {quoted(one.text for one in candidates)}?", f"{state}_g")
    elif not candidates and state == "container":
        found.ask(
            "No column looks like the empty container's mass. "
            "Name it, or say that there is none, if the masses are of soil alone.",
            "container_g",
        )
    elif not candidates:
        found.ask(f"No column looks like {name}. The columns are {quoted(filter(None, table.headings))}.", f"{state}_g")
    elif (
        state == "container"
        and not candidates[0].words & _MASS
        and not any(re.search(r"\d[.,]\d", cell) for cell in table.cells(candidates[0].text))
    ):
        found.ask(
            f"Is “{candidates[0].text}” the empty container's mass, or its number? "
            "Name the column of its mass, or say that there is none.",
            "container_g",
        )
    else:
        return candidates[0]
    return None


def masses(table: Table, given: dict[str, str], found: ParsedFile) -> dict[str, str]:
    """The column of each mass. An empty `container_g` means that the others are of soil alone."""
    columns = {
        role: heading for role, heading in given.items() if role in MASS_ROLES and (heading or role == "container_g")
    }
    worded = {_heading(text).state for text in table.headings} >= {"wet", "dry"}
    symbols, doubtful = {} if worded else _by_symbol(table.headings), []
    for state in ("dry", "wet"):
        if columns.keys() & {f"{state}_g", f"{state}_net_g"}:
            continue
        if one := _heading(symbols[f"{state}_g"]) if symbols else _pick(state, table, columns, found):
            columns[f"{state}_net_g" if one.basis == "net" else f"{state}_g"] = one.text
            doubtful += [(state, one.text)] * (one.basis == "soil")
    needs_container = "container_g" not in columns and not columns.keys() >= {"wet_net_g", "dry_net_g"}
    if needs_container and (
        one := _heading(symbols["container_g"]) if symbols else _pick("container", table, columns, found)
    ):
        columns["container_g"] = one.text
    for state, text in doubtful if columns.get("container_g") else ():
        found.ask(
            f"Does “{text}” include the container? Name it as the container and soil, or as the soil alone.",
            f"{state}_g",
        )
        del columns[f"{state}_g"]
    if len(set(filter(None, columns.values()))) < len(list(filter(None, columns.values()))):
        found.ask("One column has been named for two masses. Give each its own.", "wet_g")
    return columns


def own_results(table: Table, taken: dict[str, str]) -> list[str]:
    """Columns that may hold the sheet's own water content."""
    pattern = (
        r"(?!.*\b(v|vol|volumetric|mass|weight|wt|kg|factor|optimum)\b).*\b(moisture|water content|water %|theta|gwc|"
        r"nmc)\b.*|(w|mc|wc|wn)( %| percent| pct)?"
    )
    return [
        text
        for text in table.headings
        if text not in taken.values()
        and re.fullmatch(pattern, " ".join(words_of(text)))
        and words_of(text)[-2:] != ["moisture", "g"]
    ]


def others(table: Table, given: dict[str, str]) -> dict[str, str]:
    named = {text: " ".join(words_of(text)) for text in table.headings}
    columns = {
        role: next((text for text, name in named.items() if re.fullmatch(pattern, name)), "")
        for role, pattern in _OTHERS.items()
    }
    by_role = {schedules.role_of(text): text for text in reversed(table.headings)}
    numbered = (
        text
        for text in table.headings
        if _heading(text).words & _NAMING and _heading(text).words & (_ANY_VESSEL | {"specimen", "test"})
    )
    columns["id"] = (
        table.named("id")
        or by_role.get("sample_id")
        or by_role.get("ref")
        or table.named("specimen")
        or next(numbered, "")
    )
    return columns | {role: heading for role, heading in given.items() if role in OTHER_ROLES}
