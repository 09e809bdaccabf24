"""The formats that a project can leave in."""

from collections.abc import Callable
from typing import NamedTuple

from soilapp.errors import Refusal
from soilapp.exchange.outgoing import ags, diggs, results_sheet, spreadsheets
from soilapp.exchange.outgoing.delivery import Delivery, Written, gather
from soilapp.lab.core.context import Lab


class Format(NamedTuple):
    name: str
    suffix: str
    mimetype: str
    write: Callable[[Delivery], Written]


def _write_xlsx(delivery: Delivery) -> Written:
    return Written(spreadsheets.as_xlsx("Results", results_sheet.as_rows(delivery)), [])


def _write_csv(delivery: Delivery) -> Written:
    return Written(spreadsheets.as_csv(results_sheet.as_rows(delivery)), [])


FORMATS = {
    "ags": Format("AGS 4.1.1", "ags", "text/plain", ags.write),
    "diggs": Format("DIGGS 3.0", "xml", "application/xml", diggs.write),
    "xlsx": Format("Excel", "xlsx", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", _write_xlsx),
    "csv": Format("CSV", "csv", "text/csv", _write_csv),
}


def export(lab: Lab, project_id: int, form: str) -> Written:
    """The file in the format with the key `form`. Its notes say what it holds, and what was left out."""
    with lab.db.reading():
        delivery = gather(lab, project_id)
    if not delivery.samples:
        raise Refusal("This project has no samples, so there is nothing to export. Receive or import some first.")
    written = FORMATS[form].write(delivery)
    counts = f"{len(delivery.samples)} samples and {len(delivery.results)} approved results."
    return Written(written.content, [counts, *delivery.withheld, *written.notes])
