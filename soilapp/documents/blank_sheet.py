"""The paper bench sheet, column for column like the grid that it is typed into."""

from soilapp import resources
from soilapp.documents.typeset import typeset
from soilapp.lab.bench import paper
from soilapp.lab.core.context import Lab

SOURCE = resources.TEMPLATES / "documents" / "blank_sheet.typ"


def make(lab: Lab, rows: int) -> bytes:
    content = {
        "title": "Water content bench sheet",
        "lab": lab.settings["name"],
        "paper": lab.settings["paper"],
        "columns": list(paper.COLUMNS.values()),
        "rows": rows,
    }
    return typeset(SOURCE, content, lab.folder.fonts, int(lab.now.timestamp()), archival=False)
