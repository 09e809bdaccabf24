"""Water contents from a lab's own sheet of masses."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal

from soilapp.errors import Refusal
from soilapp.exchange.incoming import mass_columns, schedules
from soilapp.exchange.incoming.cells import Numbers, is_blank
from soilapp.exchange.incoming.headed_table import Table, chosen_columns, quoted
from soilapp.exchange.incoming.mass_columns import MASS_ROLES, OTHER_ROLES
from soilapp.exchange.incoming.parsed_file import Choices, ParsedFile
from soilapp.exchange.incoming.table_files import Line
from soilapp.lab.imports import Incoming, PastResult
from soilapp.methods.description import suggest
from soilapp.methods.findings import Finding
from soilapp.methods.water_content.assessment import assess
from soilapp.methods.water_content.profile import LabOptions, Profile
from soilapp.methods.water_content.record import SOILS, Record, Salinity, Specimen, Weighing
from soilapp.text.numbers import HEAVIEST_G
from soilapp.text.rounding import to_step

SAMPLE_ROLES = {role: name for role, name in schedules.ROLES.items() if role not in ("test", "due_on")}
ROLES = {**MASS_ROLES, **OTHER_ROLES, **SAMPLE_ROLES}
_LIMITS: dict[str, tuple[Decimal | int, int, str]] = {
    "max_particle_mm": (Decimal("0.001"), 999, "mm"),
    "oven_c": (0, 400, "°C"),
    "salinity_mg_g": (0, 999, ""),
}
AGREES_WITHIN = Decimal("0.05")


class _Incomplete(Refusal):
    pass


def _soil_group(material: str, described: str | None) -> str:
    if material in SOILS:
        return material
    return "rock" if material.endswith(" rock") else described or "unknown"


class _Rows:
    def __init__(
        self,
        table: Table,
        columns: dict[str, str],
        choices: Choices,
        profile: Callable[[str], Profile],
        found: ParsedFile,
    ) -> None:
        self.table, self.columns, self.standard, self.profile = table, columns, choices.standard or "iso", profile
        self.at = {role: table.index(heading) for role, heading in columns.items()}
        described = [heading for heading in table.headings if schedules.role_of(heading) == "description"]
        self.description = choices.columns.get("description", next(iter(described), None))
        cells = [cell for role in MASS_ROLES for cell in table.cells(columns.get(role))]
        self.numbers = Numbers(cells, table.sheet.separator, choices.decimal, found)

    def cell(self, line: Line, role: str) -> str:
        cell = line.cell(self.at.get(role))
        return "" if is_blank(cell) else cell

    def grams(self, line: Line, role: str) -> Decimal:
        if not (cell := self.cell(line, role)):
            raise _Incomplete(
                f"“{self.columns[role]}” is empty{': it may not have been dried yet' * role.startswith('dry')}."
            )
        own_unit = re.search(r"(?<=[\d\s])(kg|mg|g)$", cell, re.IGNORECASE)
        scale = mass_columns.grams_in(own_unit[1] if own_unit else self.columns[role])
        grams = Decimal(f"{self.numbers.read(cell, own_unit[1] if own_unit else '').scaleb(scale.adjusted()):f}")
        if grams > HEAVIEST_G:
            raise Refusal(f"{cell} is more than {HEAVIEST_G} g. Is the decimal mark missing?")
        return grams

    def optional(self, line: Line, role: str) -> Decimal | None:
        low, high, unit = _LIMITS[role]
        value = self.numbers.read(cell, unit) if (cell := self.cell(line, role)) else None
        if value is not None and not low <= value <= high:
            raise Refusal(f"{cell} in “{self.columns[role]}” is not from {low} to {high}.")
        return value

    def record(self, line: Line) -> Record:
        if self.table.overruns(line):
            raise Refusal(
                "This row has more cells than the header. Are decimal commas mixed with commas between cells?"
            )
        container_g = self.grams(line, "container_g") if self.columns.get("container_g") else Decimal(0)
        wet_g, dry_g = (
            self.grams(line, f"{state}_g")
            if f"{state}_g" in self.columns
            else container_g + self.grams(line, f"{state}_net_g")
            for state in ("wet", "dry")
        )
        material, salinity = self.cell(line, "material").casefold(), self.optional(line, "salinity_mg_g")
        said = suggest(self.cell(line, "material"))
        described = suggest(line.cell(self.table.index(self.description)))
        specimen = Specimen(
            soil=_soil_group(material, said.soil or described.soil),
            max_particle_mm=self.optional(line, "max_particle_mm"),
            gypsum=said.gypsum or described.gypsum,
            organic=said.organic or described.organic,
            contaminated=said.contaminated or described.contaminated,
            salinity=None if salinity is None else Salinity(amount=salinity),
            described_mm=described.at_least_mm,
        )
        return Record(
            specimen=specimen, container=Weighing(container_g), moist=Weighing(wet_g), untimed_dry=Weighing(dry_g),
            untimed_oven_c=self.optional(line, "oven_c"),
        )  # fmt: skip

    def result(self, line: Line) -> PastResult:
        name, standard = (
            " ".join(self.cell(line, "id").split()),
            self.cell(line, "standard").casefold() or self.standard,
        )
        result = PastResult(line=line.number, name=name or f"row {line.number}", profile_id=standard)
        try:
            result.record = self.record(line)
            assessment = assess(self.profile(standard), LabOptions(), result.record)
        except Refusal as refusal:
            code = "missing_mass" if isinstance(refusal, _Incomplete) else "unreadable"
            return replace(result, record=None, findings=[Finding(code, "error", refusal.message)])
        return replace(
            result, findings=list(assessment.findings), value=assessment.water_content, reported=assessment.reported,
            fluid_content=assessment.fluid_content,
        )  # fmt: skip

    def is_data(self, line: Line) -> bool:
        """Not a note or a summary beneath the table."""
        has_mass = any(self.cell(line, role) for role in MASS_ROLES)
        return not self.table.is_summary(line, has_mass) and (has_mass or sum(map(bool, line.cells)) > 1)


def _theirs(rows: _Rows, lines: list[Line], heading: str) -> list[Decimal | None]:
    column = rows.table.index(heading)
    values: list[Decimal | None] = []
    numbers = Numbers((), "", "", ParsedFile(kind="masses"))  # a water content has no thousands
    for line in lines:
        try:
            values.append(numbers.read(line.cell(column), "%"))
        except Refusal:
            values.append(None)
    return values


def _agrees(theirs: Decimal, scale: int, ours: Decimal) -> bool:
    last_digit = Decimal(scale).scaleb(int(theirs.as_tuple().exponent))
    return abs(theirs * scale - ours) <= max(AGREES_WITHIN, last_digit * Decimal("0.6"))


def _compare(rows: _Rows, lines: list[Line], headings: list[str], found: ParsedFile) -> None:
    """Against the sheet's own results, which may be percentages or fractions, of the dry mass or of the wet."""
    options = []
    for heading in headings:
        pairs = [
            (r, theirs, r.value)
            for r, theirs in zip(found.results, _theirs(rows, lines, heading), strict=True)
            if theirs is not None and r.value is not None
        ]
        for scale in (1, 100) if pairs else ():
            bases = [
                "dry"
                if _agrees(theirs, scale, ours)
                else "wet"
                if _agrees(theirs, scale, 100 * ours / (100 + ours))
                else ""
                for _, theirs, ours in pairs
            ]
            distance = sum(abs(theirs * scale - ours) for _, theirs, ours in pairs) / len(pairs)
            options.append(((-bases.count("dry"), -bases.count("wet"), distance), heading, scale, pairs, bases))
    if not options:
        return
    _, heading, scale, pairs, bases = min(options, key=lambda option: option[0])
    found.columns["result"] = heading
    for (result, theirs, ours), basis in zip(pairs, bases, strict=True):
        if basis != "dry":
            why = ", which is on the wet basis (water over moist mass)" if basis else ""
            message = (
                f"The sheet has {theirs.scaleb(2) if scale > 1 else theirs:f} %{why}; "
                f"the masses give {to_step(ours, '0.1')} %."
            )
            result.findings.append(Finding("wet_basis" if basis else "sheet_disagrees", "advice", message))
    counts = Counter(bases)
    found.notes.append(
        f"The sheet's own results in “{heading}”: {counts['dry']} agree, {counts['wet'] + counts['']} do not."
        + f" Of those, {counts['wet']} were computed on the wet basis, not on the dry mass." * bool(counts["wet"])
    )


def _identify(
    table: Table, lines: list[Line], rows: _Rows, given: dict[str, str], choices: Choices, found: ParsedFile
) -> None:
    """Give each result its sample. With no location the row's name serves, and a repeated name is another sample."""
    columns = schedules.match_columns(table, SAMPLE_ROLES, given, found)
    if not columns.get("location"):
        columns = {role: heading for role, heading in columns.items() if heading != found.columns.get("id")}
    dated = table.cells(columns.get("sampled_on"))
    reader = schedules.SampleReader(table, columns, rows.numbers, choices, found)
    if "sampled_on" not in given and dated and not any(reader.dates.known[cell] for cell in dated):
        found.notes.append(f"Ignored: “{columns.pop('sampled_on')}”, which holds no full dates.")
        reader.at["sampled_on"] = None
    found.columns |= columns
    repeats: Counter[object] = Counter()
    for line, result in zip(lines, found.results, strict=True):
        try:
            sample: Incoming = reader.sample(line)
        except Refusal as refusal:
            result.findings.insert(0, Finding("unreadable", "error", refusal.message))
            continue
        if not sample.location:
            sample.location = result.name
            repeats[sample.key] += 1
            sample.ref += f" ({repeats[sample.key]})".lstrip(" " * (not sample.ref)) * (repeats[sample.key] > 1)
        result.sample = sample


def read(table: Table, choices: Choices, profile: Callable[[str], Profile], with_samples: bool) -> ParsedFile:
    """`with_samples` also reads where each row came from, for keeping it."""
    found = ParsedFile(kind="masses", headings=table.headings)
    given = chosen_columns(table, choices, ROLES, found)
    found.columns = mass_columns.masses(table, given, found) | mass_columns.others(table, given)
    if found.questions:
        return found
    rows = _Rows(table, dict(found.columns), choices, profile, found)
    lines = [line for line in table.lines if rows.is_data(line)]
    if not lines:
        raise Refusal("There are no rows of masses under the header. Check that this is the right file and sheet.")
    if skipped := [str(line.number) for line in table.lines if not rows.is_data(line)]:
        found.notes.append(
            f"Ignored, as notes or summaries: line {', '.join(skipped[:20])}{'…' * (len(skipped) > 20)}."
        )
    found.results = [rows.result(line) for line in lines]
    _compare(
        rows,
        lines,
        list(filter(None, [given["result"]])) if "result" in given else mass_columns.own_results(table, found.columns),
        found,
    )
    if with_samples:
        _identify(table, lines, rows, given, choices, found)
    used = [*found.columns.values(), rows.description]
    if unused := [heading for heading in table.headings if heading and heading not in used]:
        found.notes.append(f"Ignored: the columns {quoted(unused)}.")
    return found
