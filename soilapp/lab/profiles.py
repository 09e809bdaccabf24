"""The profiles on offer, and the frozen copy of one that each determination keeps."""

import hashlib
import json
from dataclasses import asdict

from soilapp.lab.context import Action, Lab
from soilapp.methods.errors import Refusal
from soilapp.methods.profile import LabOptions, Profile
from soilapp.methods.profile_file import BUILT_IN, built_in_text, parse_profile
from soilapp.store.audit import canonical


def text_of(lab: Lab, profile_id: str) -> str:
    if profile_id not in BUILT_IN:
        raise Refusal(f"There is no profile “{profile_id}”. Choose another standard for the project.")
    return built_in_text(profile_id)


def current(lab: Lab, profile_id: str) -> Profile:
    return parse_profile(text_of(lab, profile_id))


def choices(lab: Lab) -> list[tuple[str, str]]:
    return [(profile_id, current(lab, profile_id).name) for profile_id in BUILT_IN]


def options(lab: Lab) -> LabOptions:
    settings = lab.settings
    return LabOptions(bool(settings["always_check"]), bool(settings["stored_tares"]), settings["holding_days"])


def freeze(act: Action, profile_id: str) -> int:
    """The id of the stored copy of this profile with today's options."""
    rules = {"profile_id": profile_id, "profile": text_of(act, profile_id), "options": canonical(asdict(options(act)))}
    digest = hashlib.sha256(canonical(rules).encode()).hexdigest()
    return act.db.value("SELECT id FROM rules WHERE hash = ?", digest) or act.insert("rules", hash=digest, **rules)


def frozen(lab: Lab, rules_id: int) -> tuple[Profile, LabOptions]:
    rules = lab.get("rules", rules_id)
    return parse_profile(rules["profile"]), LabOptions(**json.loads(rules["options"]))
