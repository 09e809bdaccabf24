"""What a report says of all its results at once. Each sentence is true of every row, or says of how many."""

from datetime import date

from soilapp.documents.phrases import named_standard
from soilapp.lab.procedures.statement import Statement, dried_parts
from soilapp.methods.catalogue import METHODS
from soilapp.methods.description import soil_described
from soilapp.text.dates import show_date


def _material(result: Statement, of_the_sample: list[Statement]) -> str | None:
    """Soil or rock. Only a test in a tin asks which, so another goes by its sample's tins, or else its description."""
    for source in (result, *of_the_sample, *dried_parts(result)):
        if source["rock"] is not None:
            return "rock" if source["rock"] else "soil"
    return "soil" if soil_described(result["description"]) else None


def _in_a_list(words: list[str]) -> str:
    """`a`, `a and b`, or `a, b and c`."""
    if len(words) < 2:
        return "".join(words)
    return f"{', '.join(words[:-1])} and {words[-1]}"


def title(results: list[Statement]) -> str:
    """Such as "Water content and density of soil"."""
    methods_used = {result["method"] for result in results}
    subject = _in_a_list([method.noun for method in METHODS.values() if method.key in methods_used])
    subject = subject[:1].upper() + subject[1:]
    by_sample: dict[int, list[Statement]] = {}
    for result in results:
        by_sample.setdefault(result["sample_id"], []).append(result)
    materials = {_material(result, by_sample[result["sample_id"]]) for result in results}
    if None in materials:
        return subject
    return f"{subject} of {_in_a_list([name for name in ('soil', 'rock') if name in materials])}"


def _share(some: int, of: int) -> str:
    return f"{some} of the {of} results"


def dates(first_days: list[str | None], last_days: list[str | None]) -> str:
    """From the earliest of the days to the latest. The lists have an entry for each result."""
    known = sorted(day for day in first_days + last_days if day)
    if not known:
        return "not recorded"
    span = show_date(date.fromisoformat(known[0]))
    if known[-1] != known[0]:
        span += f" to {show_date(date.fromisoformat(known[-1]))}"
    undated = first_days.count(None)
    if undated:
        return f"{span}; not recorded for {_share(undated, len(first_days))}"
    return span


def tested_by(results: list[Statement]) -> str:
    testers: list[str] = []
    for result in results:
        testers += result["tested_by"]
    names = ", ".join(dict.fromkeys(testers))
    unknown = [result for result in results if not result["tested_by"]]
    if names and unknown:
        return f"{names}; not recorded for {_share(len(unknown), len(results))}"
    return names


def _claim(under: list[Statement], results: list[Statement]) -> str:
    """The sentence on conformity for `under`: those of the results that were tested here under one standard."""
    first = under[0]
    method = METHODS[first["method"]]
    alike = [result for result in results if result["method"] == method.key]
    share = "" if len(under) == len(alike) else f" ({len(under)} of {len(alike)} results)"
    if not first["conformity"]:
        subject = "Method" if len(under) == len(results) else f"Method for {method.noun}{share}"
        return f"{subject}: {named_standard(first)}. No conformity with any standard is claimed."
    claim = f"{method.name}{share} was determined in accordance with {named_standard(first)}"
    deviating = len([result for result in under if result["deviations"]])
    if not deviating:
        return f"{claim}, with no deviations."
    if len(results) == 1:
        return f"{claim}, except for the deviations stated."
    counted = "1 result" if len(under) == 1 else f"{len(under)} results"
    return f"{claim}, except for the deviations stated for {deviating} of {counted}, marked\N{NO-BREAK SPACE}*."


def conformity(results: list[Statement]) -> list[str]:
    """One sentence for each standard used, which changes when there are deviations."""
    groups: dict[tuple[bool, str], list[Statement]] = {}
    for result in results:
        groups.setdefault((result["imported"], named_standard(result)), []).append(result)
    sentences = []
    for (imported, standard), under in groups.items():
        if imported:
            sentences.append(
                f"Imported results are calculated and rounded to {standard} from recorded masses. "
                "Their procedure was not recorded here, and no conformity is claimed for it."
            )
        else:
            sentences.append(_claim(under, results))
    return sentences


def _where_done(results: list[Statement]) -> str:
    imported = [result for result in results if result["imported"]]
    if not imported:
        return "The work was done at the laboratory named above."
    if len(imported) == len(results):
        return "Where the work was done is not recorded."
    return (
        "The laboratory named above made the tests that are not imported. Where the others were made is not recorded."
    )


def _whose_data(results: list[Statement]) -> str:
    """A report must say which of its data came from the client (ISO/IEC 17025, 7.8.2)."""
    from_others = [result for result in results if not result["sampled_by_lab"]]
    if not from_others:
        return "Each sample's identity and date sampled were recorded on site by the laboratory."
    sources = {
        "given in the imported sheet" if result["imported"] else "supplied by the client" for result in from_others
    }
    but = ", except where the laboratory sampled it" if len(from_others) < len(results) else ""
    source = " or ".join(sorted(sources, reverse=True))
    return f"Each sample's identity (location, depth and reference) and date sampled are as {source}{but}."


def small_print(results: list[Statement]) -> list[str]:
    sentences = [
        "The results relate only to the items tested, as received.",
        _where_done(results),
        _whose_data(results),
    ]
    apart = [result for result in results if result["records_elsewhere"] and not result["imported"]]
    if apart:
        which = "this work" if len(apart) == len(results) else _share(len(apart), len(results))
        sentences.append(f"The laboratory keeps its equipment records apart from this software, for {which}.")
    return sentences
