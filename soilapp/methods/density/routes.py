"""The five ways to a density: what each measures, in order, and how the specimen is prepared."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Measure:
    """One step: a mass, or `least` to `most` readings of one dimension."""

    kind: str
    prompt: str
    unit: str = "g"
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
        return any(measure.unit == "mm" for measure in self.measures)


PREPARATIONS = {
    "Cut from a block": (
        "Cut at least 10 mm off the outside, then make the ends flat and parallel. "
        "Pare a cylinder in a lathe, and never while it turns."
    ),
    "Extruded from its tube": (
        "Uncap and trim the ends, extrude, and trim again. Keep it covered so that it does not dry."
    ),
    "Taken with a smaller tube": (
        "Clamp a thin-walled tube and push it in steadily until it is nearly full. "
        "Turn it once round, then draw it out."
    ),
    "Left in its tube": "Uncap the tube and trim each end of the soil flat.",
    "Lump, trimmed": "Trim off loose pieces and overhangs that would trap air.",
    "Another way": "Any way will do that leaves the specimen regular and undisturbed.",
}
_BLOCK, _EXTRUDED, _SMALLER, _IN_TUBE, _LUMP, _OTHER = PREPARATIONS
FROM_A_BLOCK, FROM_A_TUBE = (_BLOCK, _SMALLER), (_EXTRUDED, _IN_TUBE)
_MASS = Measure("mass", "Weigh the specimen")
_COATED = (
    _MASS,
    Measure("filled", "Fill its surface voids, and weigh it"),
    Measure("waxed", "Wax it, let it cool, and weigh it"),
)

ROUTES = {
    "cylinder": Route(
        "Linear measurement of a cylinder",
        "Cohesive soil that can be trimmed or extruded to a cylinder.",
        (_MASS, Measure("diameter", "Six diameters", "mm", 6, 6), Measure("length", "Three lengths", "mm", 3, 3)),
        (_EXTRUDED, _BLOCK, _SMALLER, _OTHER),
    ),
    "prism": Route(
        "Linear measurement of a prism",
        "Cohesive soil that can be cut to a square-sided block.",
        (
            _MASS,
            *(
                Measure(kind, f"The {kind}, at edges and face centres", "mm", 4, 8)
                for kind in ("length", "width", "height")
            ),
        ),
        (_BLOCK, _EXTRUDED, _OTHER),
    ),
    "tube": Route(
        "Linear measurement in the tube",
        "Soil that would slump or squash if it were taken out.",
        (
            Measure("full", "Weigh the tube with its soil"),
            Measure("bore", "The tube's bore", "mm", 1, 4),
            Measure("length", "The tube's length", "mm", 1, 3),
            Measure("gap", "The gap at each end", "mm", 2, 2),
            Measure("empty", "Empty and clean the tube, and weigh it"),
        ),
        (_IN_TUBE, _SMALLER),
    ),
    "immersion": Route(
        "Immersion",
        "A lump of any shape, when the balance can weigh under water.",
        (*_COATED, Measure("submerged", "Weigh it hanging in the fluid")),
        (_LUMP, _OTHER),
    ),
    "displacement": Route(
        "Fluid displacement",
        "A lump of any shape, with a siphon can and an ordinary balance.",
        (
            *_COATED,
            Measure("receiver", "Weigh the empty receiver"),
            Measure("receiver_and_fluid", "Weigh the receiver with the displaced fluid"),
        ),
        (_LUMP, _OTHER),
    ),
}
