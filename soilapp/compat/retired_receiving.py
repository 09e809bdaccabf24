"""The fields that took a depth and a list of depths, before either could be a range."""

from decimal import Decimal

from soilapp.errors import Refusal
from soilapp.lab.samples.sample_lists import MOST_AT_ONCE
from soilapp.text.lists import ListedDepth, parse_depths
from soilapp.text.numbers import parse_depth
from soilapp.web.core.fields import Text


class Depths(Text):
    """A list of depths, each as metres and any description that follows it."""

    look = "lines"

    def parse(self, text: str) -> list[ListedDepth]:
        depths = parse_depths(text, self.unit)
        if not 0 < len(depths) <= MOST_AT_ONCE:
            raise Refusal(f"Give from 1 to {MOST_AT_ONCE} depths at a time.")
        return depths


class Depth(Text):
    """Metres, typed in `unit` or with a unit of its own."""

    look = "number"
    empty = None

    def parse(self, text: str) -> Decimal:
        return parse_depth(text, self.unit or "m")
