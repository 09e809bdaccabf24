"""What goes into a report. `templates/documents/report.typ` lays it out."""

from collections.abc import Iterable
from datetime import date
from typing import Any

from soilapp import __version__, resources
from soilapp.documents import charts, glyphs
from soilapp.documents.typeset import typeset
from soilapp.lab.context import Lab
from soilapp.lab.statement import Statement
from soilapp.methods.dates import show_date
from soilapp.store.database import Row

SOURCE = resources.TEMPLATES / "documents" / "report.typ"
Content = dict[str, Any]
TYPICAL_VALUES = [
    ["Loose uniform sand", "25 to 30"], ["Dense uniform sand", "12 to 16"], ["Loose angular silty sand", "25"],
    ["Dense angular silty sand", "15"], ["Stiff clay", "20"], ["Soft clay", "30 to 50"],
    ["Soft organic clay", "80 to 130"], ["Glacial till", "10"],
]  # fmt: skip


def _day(text: str | None) -> str:
    return show_date(date.fromisoformat(text)) if text else ""


def _span(days: Iterable[str | None]) -> str:
    known = sorted(set(filter(None, days)))
    return " to ".join(map(_day, dict.fromkeys(known[:1] + known[-1:]))) or "not recorded"


def _filled(pairs: Iterable[tuple[str, object]]) -> list[list[str]]:
    return [[label, str(value)] for label, value in pairs if value]


def _condition(result: Statement) -> str:
    return ", ".join(filter(None, (result["packaging"], result["condition"].lower()))).capitalize()


def _description(result: Statement) -> str:
    after = f"After drying: {result['remark']}" if result["remark"] else ""
    return ". ".join(filter(None, (result["description"].rstrip("."), after)))


def _specimen(result: Statement) -> str:
    return ", ".join(filter(None, (str(result["specimen"]), result["layer"])))


def conformity(results: list[Statement]) -> list[str]:
    """One sentence for each standard used, which changes when there are deviations."""
    sentences = []
    for standard in dict.fromkeys(result["standard"] for result in results):
        under = [result for result in results if result["standard"] == standard]
        tested = [result for result in under if not result["imported"]]
        deviating = sum(bool(result["deviations"]) for result in tested)
        if not under[0]["conformity"]:
            sentences.append(f"Method: {standard}. No conformity with any standard is claimed.")
        elif deviating:
            which = "" if len(results) == 1 else f" for {deviating} of {len(tested)} result{'s' * (len(tested) > 1)}, marked *"
            sentences.append(f"Tested in accordance with {standard}, except for the deviations stated{which}.")
        elif tested:
            sentences.append(f"Tested in accordance with {standard}, with no deviations.")
        if len(tested) < len(under):
            sentences.append(
                f"Imported results are calculated and rounded to {standard} from recorded masses. "
                "Their procedure was not recorded here, and no conformity is claimed for it."
            )
    return sentences


def _figures(result: Statement) -> list[list[str]]:
    fluid = result["fluid_content"] and f"{result['fluid_content']} %"
    mean = result["replicate_mean"] and f"{result['replicate_mean']} %"
    return _filled([
        ("Water content", f"{result['result']} %"),
        (f"Fluid content ({result['salinity_basis']} salinity)", fluid),
        ("Moisture factor", result["moisture_factor"]),
        (f"Mean of {result['replicates']} specimens", mean),
    ])  # fmt: skip


def _sheet(result: Statement) -> Content:
    return {
        "title": f"{result['sample']}, specimen {_specimen(result)}",
        "figures": _figures(result),
        "identity": _filled([
            ("Location", result["location"]), ("Depth", result["depth"]),
            ("Sample", " ".join(filter(None, (result["type"], result["ref"], result["client_id"])))),
            ("Laboratory code", result["sample_code"]), ("Specimen", _specimen(result)), ("Test number", result["id"]),
            ("Depth within sample", result["position"]), ("Selection", result["selection"]),
            ("As received", _condition(result)), ("Largest particle", result["largest_particle"]),
            ("Container", result["tin"]),
            ("Dried at", result["temperatures_c"] and f"{' and '.join(result['temperatures_c'])} °C"),
        ]),
        "description": _description(result),
        "deviations": [
            f["message"] + (f" ({f['clause']})" if f["clause"] else "") for f in result["findings"] if f["weight"] == "deviation"
        ],
        "notes": result["notes"],
        "dryness": result["dryness"],
        "working": result["working"],
        "readings": result["sheet"],
        "curve": str(charts.drying_curve(result["curve"])),
    }  # fmt: skip


def _table(results: list[Statement]) -> Content:
    """The summary. Text that many results share is said once, in a numbered note."""
    notes: dict[tuple[bool, str], int] = {}
    mixed = len({result["standard"] for result in results}) > 1
    columns = [("result", "Water content, %"), ("fluid_content", "Fluid content, %"), ("moisture_factor", "Moisture factor")]
    columns = [(key, heading) for key, heading in columns if any(result.get(key) for result in results)]
    rows = []
    for result in results:
        said = [(True, text) for text in result["deviations"]] + [(False, text) for text in result["notes"]]
        said += [(False, f"Method: {result['standard']}.")] * mixed
        said += [(False, "Imported from a sheet of masses.")] * result["imported"]
        if result["replicate_mean"]:
            said.append((False, f"Mean of {result['replicates']} specimens from this sample: {result['replicate_mean']} %."))
        specimen = [f"Specimen {_specimen(result)}", result["position"], f"test {result['id']}", result["tin"] and f"tin {result['tin']}"]
        about = [", ".join(filter(None, specimen)), result["selection"], _condition(result)]
        rows.append({
            "location": result["location"], "depth": result["depth"],
            "sample": " ".join(filter(None, (result["type"], result["ref"], result["client_id"]))),
            "description": _description(result), "specimen": ". ".join(filter(None, about)),
            "values": [result.get(key) or "" for key, _ in columns], "deviates": bool(result["deviations"]),
            "notes": ", ".join(map(str, sorted({notes.setdefault(note, len(notes) + 1) for note in said}))),
        })  # fmt: skip
    return {
        "columns": [heading for _, heading in columns],
        "rows": rows,
        "notes": [{"number": number, "deviation": deviation, "text": text} for (deviation, text), number in notes.items()],
    }


def content(lab: Lab, project: Row, results: list[Statement], with_sheets: bool) -> Content:
    single = with_sheets and len(results) == 1
    worksheet = any(result["worksheet"] for result in results)
    return {
        "paper": lab.settings["paper"],
        "title": "Water content of soil",
        "lab": lab.settings["name"],
        "lab_address": lab.settings["postal_address"],
        "job": _filled([
            ("Client", "\n".join(filter(None, (project["client"], project["client_address"]))) or "not recorded"),
            ("Project", ", ".join(filter(None, (project["ref"], project["name"])))),
        ]),
        "dates": _filled([
            ("Sampled", _span(result["sampled_on"] for result in results)),
            ("Received", _span(result["received_on"] for result in results)),
            ("Tested", _span(result[key] for result in results for key in ("began_on", "tested_on"))),
        ]),
        "conformity": conformity(results),
        "table": None if single else _table(results),
        "sheets": [_sheet(result) for result in results if with_sheets or result["worksheet"]],
        "typical": TYPICAL_VALUES if worksheet else [],
        "tested_by": ", ".join(dict.fromkeys(name for result in results for name in result["tested_by"])),
        "software": f"soilapp {__version__}",
        "printed_on": show_date(lab.today),
        "issue": None,
    }  # fmt: skip


def draft(lab: Lab, project: Row, results: list[Statement], with_sheets: bool) -> bytes:
    """Watermarked, and with any character that cannot be printed shown by its number."""
    report = content(lab, project, results, with_sheets)
    report = glyphs.marked(report, glyphs.missing(report, lab.folder.fonts))
    return typeset(SOURCE, report, lab.folder.fonts, int(lab.now.timestamp()), archival=False)
