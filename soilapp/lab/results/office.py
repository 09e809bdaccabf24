"""For the owner: what can be thrown away, and what can be invoiced."""

from datetime import date, timedelta

from soilapp.lab.core.context import Lab, stamp
from soilapp.lab.samples import samples
from soilapp.store.database import Row
from soilapp.text.dates import add_months

AT_A_TIME = 200


def due_for_disposal(lab: Lab) -> list[Row]:
    """Kept for the retention time since arrival and since its last test moved, with nothing waiting or unreviewed."""
    last_day = lab.today - timedelta(days=lab.settings["retention_days"])
    return lab.db.all(
        f"{samples.SELECT} WHERE s.status = 'received' AND s.received_on <= ?"
        " AND NOT EXISTS (SELECT 1 FROM requests WHERE sample_id = s.id AND state = 'open')"
        " AND NOT EXISTS (SELECT 1 FROM determinations WHERE sample_id = s.id "
        "AND (status NOT IN ('approved', 'abandoned') OR status_at >= ?))"
        f" ORDER BY s.id LIMIT {AT_A_TIME}",
        last_day.isoformat(),
        stamp(lab.start_of(last_day + timedelta(days=1))),
    )


def tests_done(lab: Lab, year: int) -> list[Row]:
    """Finished tests by month and project, the latest month first. Imported results are nobody's work here."""
    rows = []
    for month in (date(year, number, 1) for number in range(12, 0, -1)):
        rows += lab.db.all(
            "SELECT ? AS month, p.id, p.ref, p.client, sum(d.method = 'water_content') AS water_content, "
            "sum(d.method = 'density') AS density"
            " FROM determinations d JOIN projects p ON p.id = d.project_id"
            " WHERE d.finished_at >= ? AND d.finished_at < ? AND d.state = 'finished' GROUP BY p.id ORDER BY p.ref",
            f"{month:%Y-%m}",
            stamp(lab.start_of(month)),
            stamp(lab.start_of(add_months(month, 1))),
        )
    return rows
