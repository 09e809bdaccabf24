"""Checking a sheet's own water contents against those that its masses give.

The sheet's may be percentages or fractions, and of the dry mass or of the wet.
"""

from decimal import Decimal
from typing import Literal, NamedTuple

from soilapp.errors import Refusal
from soilapp.exchange.incoming.cells import Numbers
from soilapp.exchange.incoming.headed_table import Table
from soilapp.exchange.incoming.parsed_file import ParsedFile
from soilapp.exchange.incoming.table_files import Line
from soilapp.lab.imports import PastResult
from soilapp.methods.findings import Finding
from soilapp.text.rounding import to_step

AGREES_WITHIN = Decimal("0.05")  # in percentage points
# What a sheet's figure is multiplied by to make it a percentage.
_PERCENTAGE_SCALE = 1
_FRACTION_SCALE = 100

# The mass that a sheet's figure turns out to be a share of.
_Basis = Literal["dry", "wet", "neither"]


class _Pair(NamedTuple):
    """A row that has both a figure of the sheet's own and one from its masses."""

    result: PastResult
    written: Decimal
    computed_percent: Decimal


class _Comparison(NamedTuple):
    """How one column compares, when it is read at one scale. There is a basis for each pair."""

    heading: str
    scale: int
    pairs: list[_Pair]
    bases: list[_Basis]


def _pairs_in(table: Table, lines: list[Line], heading: str, results: list[PastResult]) -> list[_Pair]:
    column = table.index(heading)
    # A water content has no thousands, so any question about the decimal mark goes to a file that is thrown away.
    numbers = Numbers((), "", "", ParsedFile(kind="masses"))
    pairs = []
    for line, result in zip(lines, results, strict=True):
        try:
            written = numbers.read(line.cell(column), "%")
        except Refusal:
            continue
        if result.value is not None:
            pairs.append(_Pair(result, written, result.value))
    return pairs


def _agrees(written: Decimal, scale: int, percent: Decimal) -> bool:
    """Whether the two are the same, but for the sheet's rounding."""
    last_digit = Decimal(scale).scaleb(int(written.as_tuple().exponent))
    return abs(written * scale - percent) <= max(AGREES_WITHIN, last_digit * Decimal("0.6"))


def _basis_of(pair: _Pair, scale: int) -> _Basis:
    if _agrees(pair.written, scale, pair.computed_percent):
        return "dry"
    percent_of_wet_mass = 100 * pair.computed_percent / (100 + pair.computed_percent)
    if _agrees(pair.written, scale, percent_of_wet_mass):
        return "wet"
    return "neither"


def _fit(comparison: _Comparison) -> tuple[int, int, Decimal]:
    """A key that is greatest where most rows agree; in a tie, where most are on the wet basis; and then, nearest."""
    gaps = [abs(pair.written * comparison.scale - pair.computed_percent) for pair in comparison.pairs]
    mean_gap = sum(gaps, Decimal(0)) / len(gaps)
    return comparison.bases.count("dry"), comparison.bases.count("wet"), -mean_gap


def _disagreement(pair: _Pair, scale: int, basis: _Basis) -> Finding:
    written_percent = pair.written.scaleb(2) if scale == _FRACTION_SCALE else pair.written
    sheet_has = f"The sheet has {written_percent:f} %"
    masses_give = f"the masses give {to_step(pair.computed_percent, '0.1')} %."
    if basis == "wet":
        message = f"{sheet_has}, which is on the wet basis (water over moist mass); {masses_give}"
        return Finding("wet_basis", "advice", message)
    return Finding("sheet_disagrees", "advice", f"{sheet_has}; {masses_give}")


def _summary(comparison: _Comparison) -> str:
    agreeing = comparison.bases.count("dry")
    disagreeing = len(comparison.bases) - agreeing
    summary = f"The sheet's own results in “{comparison.heading}”: {agreeing} agree, {disagreeing} do not."
    if on_wet_basis := comparison.bases.count("wet"):
        summary += f" Of those, {on_wet_basis} were computed on the wet basis, not on the dry mass."
    return summary


def compare(table: Table, lines: list[Line], headings: list[str], parsed: ParsedFile) -> None:
    """Take the column among `headings` that fits best, and add advice to each result that it disagrees with.

    `lines` are the rows that `parsed.results` came from, in the same order.
    """
    comparisons = []
    for heading in headings:
        pairs = _pairs_in(table, lines, heading, parsed.results)
        if not pairs:
            continue
        for scale in (_PERCENTAGE_SCALE, _FRACTION_SCALE):
            bases = [_basis_of(pair, scale) for pair in pairs]
            comparisons.append(_Comparison(heading, scale, pairs, bases))
    if not comparisons:
        return

    best = max(comparisons, key=_fit)
    parsed.columns["result"] = best.heading
    for pair, basis in zip(best.pairs, best.bases, strict=True):
        if basis != "dry":
            pair.result.findings.append(_disagreement(pair, best.scale, basis))
    parsed.notes.append(_summary(best))
