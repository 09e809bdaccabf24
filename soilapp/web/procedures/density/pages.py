"""Density's entry in the registry of pages."""

from soilapp.lab.core.context import Lab
from soilapp.lab.procedures.density.steps import start_water_content
from soilapp.methods.density.routes import ROUTES
from soilapp.store import tables
from soilapp.web.core.method_pages import MethodPages, TinForWhole
from soilapp.web.procedures.density import figures, steps


def _how_to_take_a_piece(lab: Lab, determination_id: int) -> str:
    """Say how to take the water content from this specimen, naming only what was put on it."""
    setup = lab.get(tables.DENSITIES, determination_id)
    if ROUTES[setup["route"]].linear:
        return "Now its water content. Break the specimen open, and take a piece from inside."
    words = "Now its water content. Let the surface dry, and take a piece from inside"
    coatings = [name for name, is_used in (("wax", setup["wax"]), ("filler", setup["filler"])) if is_used]
    if coatings:
        words += f", free of {' and '.join(coatings)}"
    return f"{words}."


PAGES = MethodPages(
    blueprints=(steps.blueprint,),
    begin_endpoint="density.choose",
    next_step=steps.next_step,
    queueable_endpoints=("density.step",),
    figures_card=figures.CARD,
    correct_specimen_endpoint="density.amend",
    tin_for_whole=TinForWhole(
        begin=start_water_content,
        guidance=_how_to_take_a_piece,
        wrong_sample="That density test is on another sample. Open the test again from its own page.",
    ),
)
