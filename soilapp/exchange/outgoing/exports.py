"""The formats that a project can leave in."""

from collections.abc import Callable
from typing import NamedTuple

from soilapp.errors import Refusal
from soilapp.exchange.outgoing import ags as ags_out
from soilapp.exchange.outgoing import delivery, diggs, spreadsheets
from soilapp.exchange.outgoing.delivery import Delivery, Written
from soilapp.lab.core.context import Lab


class Format(NamedTuple):
    name: str
    suffix: str
    mimetype: str
    write: Callable[[Delivery], Written]


FORMATS = {
    "ags": Format("AGS 4.1.1", "ags", "text/plain", ags_out.write),
    "diggs": Format("DIGGS 3.0", "xml", "application/xml", diggs.write),
    "xlsx": Format(
        "Excel", "xlsx", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
        lambda goods: Written(spreadsheets.as_xlsx("Results", delivery.as_rows(goods)), []),
    ),
    "csv": Format("CSV", "csv", "text/csv", lambda goods: Written(spreadsheets.as_csv(delivery.as_rows(goods)), [])),
}  # fmt: skip


def export(lab: Lab, project_id: int, form: str) -> Written:
    with lab.db.reading():
        goods = delivery.gather(lab, project_id)
    if not goods.samples:
        raise Refusal("This project has no samples, so there is nothing to export. Receive or import some first.")
    content, notes = FORMATS[form].write(goods)
    counts = f"{len(goods.samples)} samples and {len(goods.results)} approved results."
    return Written(content, [counts, *goods.withheld, *notes])
