"""What a report says of all its results at once. Each sentence is true of every row, or says of how many."""

from datetime import date

from soilapp.documents.report_parts import named_standard
from soilapp.lab.procedures.statement import Statement
from soilapp.methods.description import soil_described
from soilapp.text.dates import show_date

TITLES = {"water_content": "water content", "density": "density"}


def _material(result: Statement, results: list[Statement]) -> str | None:
    """A density may be of either, and its test does not ask which."""
    waters = [one for one in results if one["sample_id"] == result["sample_id"] and one["method"] == "water_content"]
    if water := next(iter(waters), result.get("part")):
        return "rock" if water.get("rock") else "soil"
    return "soil" if soil_described(result["description"]) else None


def title(results: list[Statement]) -> str:
    methods = [name for method, name in TITLES.items() if any(result["method"] == method for result in results)]
    materials = {_material(result, results) for result in results if result["method"] == "density"}
    materials |= {"rock" if result.get("rock") else "soil" for result in results if result["method"] != "density"}
    subject = " and ".join(methods).capitalize()
    if None in materials:
        return subject
    return f"{subject} of {' and '.join(name for name in ('soil', 'rock') if name in materials)}"


def _share(some: list[Statement], results: list[Statement]) -> str:
    return f"{len(some)} of the {len(results)} results"


def dates(results: list[Statement], *keys: str) -> str:
    """From the first to the last of the dates under these keys."""
    known = sorted({result[key] for result in results for key in keys if result[key]})
    if not known:
        return "not recorded"
    span = " to ".join(show_date(date.fromisoformat(day)) for day in dict.fromkeys((known[0], known[-1])))
    undated = [result for result in results if not result[keys[0]]]
    return f"{span}; not recorded for {_share(undated, results)}" if undated else span


def tested_by(results: list[Statement]) -> str:
    names = ", ".join(dict.fromkeys(name for result in results for name in result["tested_by"]))
    unknown = [result for result in results if not result["tested_by"]]
    return f"{names}; not recorded for {_share(unknown, results)}" if names and unknown else names


def _claim(under: list[Statement], results: list[Statement]) -> str:
    """For results that were tested here, under one standard."""
    first, alike = under[0], [result for result in results if result["method"] == under[0]["method"]]
    share = "" if len(under) == len(alike) else f" ({len(under)} of {len(alike)} results)"
    if not first["conformity"]:
        subject = "Method" if len(under) == len(results) else f"Method for {TITLES[first['method']]}{share}"
        return f"{subject}: {named_standard(first)}. No conformity with any standard is claimed."
    claim = f"{TITLES[first['method']].capitalize()}{share} was determined in accordance with {named_standard(first)}"
    deviating = sum(bool(result["deviations"]) for result in under)
    if not deviating:
        return f"{claim}, with no deviations."
    if len(results) == 1:
        return f"{claim}, except for the deviations stated."
    counted = "1 result" if len(under) == 1 else f"{len(under)} results"
    return f"{claim}, except for the deviations stated for {deviating} of {counted}, marked *."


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


def _where(results: list[Statement]) -> str:
    imported = [result for result in results if result["imported"]]
    if not imported:
        return "The work was done at the laboratory named above."
    if len(imported) == len(results):
        return "Where the work was done is not recorded."
    return (
        "The laboratory named above made the tests that are not imported. Where the others were made is not recorded."
    )


def _whose_data(results: list[Statement]) -> str:
    """ISO/IEC 17025, 7.8.2."""
    theirs = [result for result in results if not result.get("sampled_by_lab")]
    if not theirs:
        return "Each sample's identity and date sampled were recorded on site by the laboratory."
    sources = {"given in the imported sheet" if result["imported"] else "supplied by the client" for result in theirs}
    but = ", except where the laboratory sampled it" if len(theirs) < len(results) else ""
    source = " or ".join(sorted(sources, reverse=True))
    return f"Each sample's identity (location, depth and reference) and date sampled are as {source}{but}."


def small_print(results: list[Statement]) -> list[str]:
    sentences = ["The results relate only to the items tested, as received.", _where(results), _whose_data(results)]
    apart = [result for result in results if result["records_elsewhere"] and not result["imported"]]
    if apart:
        which = "this work" if len(apart) == len(results) else _share(apart, results)
        sentences.append(f"The laboratory keeps its equipment records apart from this software, for {which}.")
    return sentences
