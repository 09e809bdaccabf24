"""The test methods that soilapp has. An unknown key raises `KeyError`, and is never taken for another method."""

from soilapp.methods.density.definition import DENSITY
from soilapp.methods.method import Method, Quantity, ReadingKind, WorkList
from soilapp.methods.water_content.definition import WATER_CONTENT
from soilapp.methods.worked_cases import Outcome

# In the order of columns and lists.
METHODS = {
    WATER_CONTENT.key: WATER_CONTENT,
    DENSITY.key: DENSITY,
}


def method_names() -> dict[str, str]:
    return {key: method.name for key, method in METHODS.items()}


def methods_but_water_content() -> list[Method]:
    """Water content is the base method, so some pages deal with it first and then with each of these."""
    return [method for method in METHODS.values() if method.key != WATER_CONTENT.key]


def is_doubt(code: str) -> bool:
    """Whether a finding with this code questions the result itself."""
    return any(code in method.doubt_codes for method in METHODS.values())


def _method_that_reads(kind: str) -> Method:
    for method in METHODS.values():
        if kind in method.reading_places:
            return method
    raise KeyError(f"No method has a reading of the kind {kind!r}")


def reading_kind(kind: str) -> ReadingKind:
    """A reading does not say which method it is of, so methods that share a key must mean the same by it."""
    method = _method_that_reads(kind)
    return method.readings[method.reading_places[kind]]


def reading_place(kind: str) -> int:
    """A number that sorts a test's readings into the order in which they are taken."""
    return _method_that_reads(kind).reading_places[kind]


def reading_kinds() -> list[ReadingKind]:
    kinds: list[ReadingKind] = []
    for method in METHODS.values():
        kinds += method.readings
    return kinds


def stage_name(key: str) -> str:
    for method in METHODS.values():
        for stage in method.stages:
            if stage.key == key:
                return stage.name
    raise KeyError(f"No method has the stage {key!r}")


def stages_on(work_list: WorkList) -> list[str]:
    """The keys of the stages at which a test is on this list."""
    keys: list[str] = []
    for method in METHODS.values():
        keys += [stage.key for stage in method.stages if stage.work_list == work_list]
    return list(dict.fromkeys(keys))


def quantities() -> list[Quantity]:
    """Those of every method. One that several methods report comes once, as the first of them describes it."""
    by_key: dict[str, Quantity] = {}
    for method in METHODS.values():
        for quantity in method.quantities:
            by_key.setdefault(quantity.key, quantity)
    return list(by_key.values())


def run_worked_cases() -> list[Outcome]:
    outcomes = []
    for method in METHODS.values():
        outcomes += method.worked_cases()
    return outcomes
