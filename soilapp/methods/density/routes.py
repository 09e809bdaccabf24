"""The five ways to a density: what each measures, in order, and how the specimen is prepared."""

from dataclasses import dataclass
from typing import Literal

from soilapp.methods.density.kinds import Kind

RouteName = Literal["cylinder", "prism", "tube", "immersion", "displacement"]


@dataclass(frozen=True)
class Measure:
    """One step of a route, which takes a mass, or `least` to `most` readings of one dimension."""

    kind: Kind
    prompt: str
    unit: Literal["g", "mm"] = "g"
    least: int = 1
    most: int = 1


@dataclass(frozen=True)
class Route:
    name: str
    suits: str
    measures: tuple[Measure, ...]
    preparations: tuple[str, ...]

    @property
    def linear(self) -> bool:
        """Whether the volume comes from dimensions, and not from a fluid."""
        return any(measure.unit == "mm" for measure in self.measures)


# A test stores its preparation in these words.
_BLOCK = "Cut from a block"
_EXTRUDED = "Extruded from its tube"
_SMALLER_TUBE = "Taken with a smaller tube"
_IN_TUBE = "Left in its tube"
_LUMP = "Lump, trimmed"
_OTHER = "Another way"

PREPARATIONS = {
    _BLOCK: "Cut at least 10 mm off the outside, then make the ends flat and parallel.",
    _EXTRUDED: ("Uncap and trim the ends, extrude, and trim again. Keep it covered so that it does not dry."),
    _SMALLER_TUBE: (
        "Clamp a thin-walled tube and push it in steadily until it is nearly full. "
        "Turn it once round, then draw it out."
    ),
    _IN_TUBE: "Uncap the tube and trim each end of the soil flat.",
    _LUMP: "Trim off loose pieces and overhangs that would trap air.",
    _OTHER: "Any way will do that leaves the specimen undisturbed.",
}
FROM_A_BLOCK = (_BLOCK, _SMALLER_TUBE)
FROM_A_TUBE = (_EXTRUDED, _IN_TUBE)

_MASS = Measure(Kind.MASS, "Weigh the specimen")
_FILLED = Measure(Kind.FILLED, "Fill its surface voids, and weigh it")
_WAXED = Measure(Kind.WAXED, "Wax it, let it cool, and weigh it")

ROUTES: dict[RouteName, Route] = {
    "cylinder": Route(
        name="Linear measurement of a cylinder",
        suits="Cohesive soil that can be trimmed or extruded to a cylinder.",
        measures=(
            _MASS,
            Measure(Kind.DIAMETER, "Six diameters", "mm", least=6, most=6),
            Measure(Kind.LENGTH, "Three lengths", "mm", least=3, most=3),
        ),
        preparations=(_EXTRUDED, _BLOCK, _SMALLER_TUBE, _OTHER),
    ),
    "prism": Route(
        name="Linear measurement of a prism",
        suits="Cohesive soil that can be cut to a square-sided block.",
        measures=(
            _MASS,
            Measure(Kind.LENGTH, "The length, at edges and face centres", "mm", least=4, most=8),
            Measure(Kind.WIDTH, "The width, at edges and face centres", "mm", least=4, most=8),
            Measure(Kind.HEIGHT, "The height, at edges and face centres", "mm", least=4, most=8),
        ),
        preparations=(_BLOCK, _EXTRUDED, _OTHER),
    ),
    "tube": Route(
        name="Linear measurement in the tube",
        suits="Soil that would slump or squash if it were taken out.",
        measures=(
            Measure(Kind.FULL, "Weigh the tube with its soil"),
            Measure(Kind.BORE, "The tube's bore", "mm", least=1, most=4),
            Measure(Kind.LENGTH, "The tube's length", "mm", least=1, most=3),
            Measure(Kind.GAP, "The gap at each end", "mm", least=2, most=2),
            Measure(Kind.EMPTY, "Empty and clean the tube, and weigh it"),
        ),
        preparations=(_IN_TUBE, _SMALLER_TUBE),
    ),
    "immersion": Route(
        name="Immersion",
        suits="A lump of any shape, when the balance can weigh under water.",
        measures=(
            _MASS,
            _FILLED,
            _WAXED,
            Measure(Kind.SUBMERGED, "Weigh it hanging in the fluid"),
        ),
        preparations=(_LUMP, _OTHER),
    ),
    "displacement": Route(
        name="Fluid displacement",
        suits="A lump of any shape, with a siphon can and an ordinary balance.",
        measures=(
            _MASS,
            _FILLED,
            _WAXED,
            Measure(Kind.RECEIVER, "Weigh the empty receiver"),
            Measure(Kind.RECEIVER_AND_FLUID, "Weigh the receiver with the displaced fluid"),
        ),
        preparations=(_LUMP, _OTHER),
    ),
}


def how_to_prepare(route: RouteName) -> dict[str, str]:
    """The advice for each of a route's preparations, which speaks only of that route's shape."""
    advice = {way: PREPARATIONS[way] for way in ROUTES[route].preparations}
    if route == "cylinder":
        advice[_BLOCK] += " Pare it in a lathe, and never while it turns."
    if ROUTES[route].linear and _OTHER in advice:
        advice[_OTHER] += " Its shape must be regular."
    return advice
