"""Finding the sample that a row of a paper sheet names, such as `BH1 1.5 B3`."""

import re
from decimal import Decimal

from soilapp.errors import Refusal
from soilapp.lab.core import codes
from soilapp.lab.core.context import Lab
from soilapp.lab.samples import projects, samples
from soilapp.lab.samples.samples import Sample
from soilapp.text.depths import PATTERN, DepthRange, parse_depth_range

_MOST_WORDS_IN_A_LOCATION = 5
_DEPTH_TOLERANCE_M = 0.002


def _is_at(stored_m: float | None, typed_m: Decimal) -> bool:
    return stored_m is not None and abs(stored_m - float(typed_m)) < _DEPTH_TOLERANCE_M


def _matches(sample: Sample, depths: DepthRange, ref: str) -> bool:
    """Whether the sample is at this depth or range, and has this reference if one is given, with its type or not."""
    if not _is_at(sample["depth_m"], depths.top_m):
        return False
    if depths.base_m is not None and sample["base_m"] is not None and not _is_at(sample["base_m"], depths.base_m):
        return False
    return ref in ("", sample["ref"].casefold(), f"{sample['type']}{sample['ref']}".casefold())


def _candidates(lab: Lab, project_id: int, location: str, words: list[str]) -> list[Sample]:
    """The location's samples that fit these words: a depth, perhaps its unit, and perhaps a type and reference."""
    sql = f"{samples.SELECT} WHERE l.project_id = ? AND l.name = ? COLLATE NOCASE AND s.status != 'void'"
    at_location = lab.db.all_as(Sample, sql, project_id, location)
    if not at_location and " " not in location:  # with a space, "BH 1 2" could be read in two ways
        alike = projects.locations_like(lab, project_id, location)
        if len(alike) == 1:
            at_location = lab.db.all_as(Sample, sql, project_id, alike[0])
    if not at_location:
        return []
    text = " ".join(words)
    found = re.match(rf"{PATTERN}(?!\S)", text)
    depth = found[0] if found else words[0]
    depths = parse_depth_range(depth, at_location[0]["depth_unit"])
    ref = "".join(text[len(depth) :].split()).casefold()
    return [sample for sample in at_location if _matches(sample, depths, ref)]


def _find_in_project(lab: Lab, text: str, project_id: int) -> Sample | None:
    """A location's name may have spaces in it, so it is tried as the first word, then the first two, and so on."""
    words = text.replace("·", " ").split()
    longest = min(len(words) - 1, _MOST_WORDS_IN_A_LOCATION)
    for length in range(1, longest + 1):
        candidates = _candidates(lab, project_id, " ".join(words[:length]), words[length:])
        if len(candidates) > 1:
            titles = " or ".join(samples.title(sample) for sample in candidates[:3])
            raise Refusal(f"That could be {titles}. Add its reference, or type its code.")
        if candidates:
            return candidates[0]
    return None


def find(lab: Lab, text: str, project_id: int | None) -> Sample:
    """The sample with this code, or the one in the project at this location and depth. It refuses if there is none."""
    thing = codes.labelled(lab, text)
    if thing and thing.kind == "sample" and thing.id:
        return samples.get(lab, thing.id)
    sample = _find_in_project(lab, text, project_id) if project_id else None
    if sample:
        return sample
    raise Refusal(
        f"There is no sample “{text}”. Type its code, or choose its project and type location and depth, like BH1 1.5."
    )
