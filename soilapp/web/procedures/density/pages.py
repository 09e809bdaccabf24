"""Density's entry in the registry of pages."""

from soilapp.lab.procedures.density.steps import start_water_content
from soilapp.web.core.method_pages import MethodPages, TinForWhole
from soilapp.web.procedures.density import figures, steps

PAGES = MethodPages(
    blueprints=(steps.blueprint,),
    begin_endpoint="density.choose",
    next_step=steps.next_step,
    queueable_endpoints=("density.step",),
    figures_card=figures.CARD,
    correct_specimen_endpoint="density.amend",
    tin_for_whole=TinForWhole(
        begin=start_water_content,
        guidance="Now its water content. Let the surface dry, and take a piece from inside, free of wax and filler.",
        wrong_sample="That density test is on another sample. Open the test again from its own page.",
    ),
)
