"""The pages of each method in the catalogue."""

from soilapp.web.core.method_pages import MethodPages
from soilapp.web.procedures.density.pages import PAGES as DENSITY
from soilapp.web.procedures.water_content.pages import PAGES as WATER_CONTENT

PAGES: dict[str, MethodPages] = {
    "water_content": WATER_CONTENT,
    "density": DENSITY,
}
