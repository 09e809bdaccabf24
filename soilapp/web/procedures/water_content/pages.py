"""Water content's entry in the registry of pages."""

from werkzeug import Response

from soilapp.lab.procedures.water_content import facts
from soilapp.web.core import current
from soilapp.web.core.method_pages import MethodPages
from soilapp.web.procedures.water_content import figures, specimens, steps


def _next_step(determination_id: int) -> Response:
    return steps.next_step(facts.examine(current.lab(), determination_id))


PAGES = MethodPages(
    blueprints=(specimens.blueprint, steps.blueprint),
    begin_endpoint="specimens.select",
    next_step=_next_step,
    queueable_endpoints=("water_content.step",),
    figures_card=figures.CARD,
    correct_specimen_endpoint="specimens.correct",
)
