"""Density's entry in the registry of pages."""

from soilapp.web.core.method_pages import MethodPages
from soilapp.web.procedures.density import steps

PAGES = MethodPages(
    blueprints=(steps.blueprint,),
    begin_endpoint="density.choose",
    next_step=steps.next_step,
    queueable_endpoints=("density.step",),
)
