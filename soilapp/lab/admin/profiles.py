"""The profiles on offer, the lab's own among them, and the frozen copy of one that each determination keeps."""

import hashlib
import json
import re
from dataclasses import asdict
from pathlib import Path
from typing import NamedTuple

from soilapp.errors import Conflict, Missing, Refusal
from soilapp.lab.core.context import Action, Lab
from soilapp.methods.method import MethodProfile
from soilapp.methods.profile_file import (
    ProfileType,
    built_in_text,
    parse_any,
    parse_as,
    parse_profile,
    shipped_profiles,
)
from soilapp.methods.profile_reader import LONGEST_FILE
from soilapp.methods.water_content.built_in import BUILT_IN
from soilapp.methods.water_content.profile import LabOptions, Profile
from soilapp.store import tables
from soilapp.store.audit import canonical
from soilapp.store.folder import write_whole
from soilapp.store.rows.admin import RulesColumns
from soilapp.text.decoding import decode

MOST_OF_ITS_OWN = 50
_ID = re.compile(r"[a-z0-9][a-z0-9_-]{0,39}", re.ASCII)


class Entry(NamedTuple):
    """A profile in a list. One of the lab's own that cannot be used has a `problem`, and no name or method."""

    id: str
    own: bool
    name: str = ""
    method: str = ""
    problem: str = ""


def _own_files(folder: Path) -> dict[str, Path]:
    return {path.stem.lower(): path for path in sorted(folder.glob("*.toml"))[:MOST_OF_ITS_OWN]}


def _read(path: Path) -> str:
    try:
        with path.open("rb") as file:
            return decode(file.read(8 * LONGEST_FILE)).text.replace("\r\n", "\n").replace("\r", "\n")
    except OSError as error:
        raise Refusal(f"The file cannot be read ({error.strerror}). Give soilapp's account access to it.") from None


def _check_own(profile_id: str, text: str) -> MethodProfile:
    if profile_id in shipped_profiles() or not _ID.fullmatch(profile_id):
        raise Refusal("Its short name must be new, and made of up to 40 letters, digits and hyphens.", "id")
    profile = parse_any(text)
    built_in_names = [parse_any(built_in_text(shipped)).name.casefold() for shipped in shipped_profiles()]
    if profile.name.casefold() in built_in_names:
        raise Refusal(
            "The key `name` is that of a built-in profile. Give the edition or method that this one describes."
        )
    return profile


def source_of(folder: Path, profile_id: str) -> str:
    """The profile's TOML, whether or not it can be used."""
    if profile_id in shipped_profiles():
        return built_in_text(profile_id)
    own_files = _own_files(folder)
    if profile_id not in own_files:
        offered = ", ".join([*BUILT_IN, *own_files])
        raise Missing(f"There is no profile “{profile_id[:40]}”. Choose one of {offered}.")
    return _read(own_files[profile_id])


def text_of(folder: Path, profile_id: str) -> str:
    """The profile's TOML, provided that it can be used."""
    text = source_of(folder, profile_id)
    try:
        if profile_id not in shipped_profiles():
            _check_own(profile_id, text)
    except Refusal as refusal:
        raise Refusal(
            f"The profile {profile_id}.toml cannot be used until a manager mends it. {refusal.message}"
        ) from None
    return text


def current(lab: Lab, profile_id: str) -> Profile:
    """The water content profile as it is today."""
    return parse_profile(text_of(lab.folder.profiles, profile_id))


def current_as(lab: Lab, profile_type: type[ProfileType], profile_id: str) -> ProfileType:
    """The profile as it is today. It is refused if it is another method's."""
    return parse_as(profile_type, text_of(lab.folder.profiles, profile_id))


def frozen_as(lab: Lab, profile_type: type[ProfileType], rules_id: int) -> ProfileType:
    """The profile that a test began under."""
    return parse_as(profile_type, lab.get(tables.RULES, rules_id)["profile"])


def own(lab: Lab) -> list[Entry]:
    """The lab's own profiles. A bad file is listed with what is wrong, and stops nothing else."""
    entries = []
    for profile_id, path in _own_files(lab.folder.profiles).items():
        try:
            profile = _check_own(profile_id, _read(path))
            entries.append(Entry(profile_id, own=True, name=profile.name, method=profile.method))
        except Refusal as refusal:
            entries.append(Entry(profile_id, own=True, problem=refusal.message))
    return entries


def listing(lab: Lab) -> list[Entry]:
    """The built-in profiles, and then the lab's own."""
    entries = []
    for profile_id in shipped_profiles():
        profile = parse_any(built_in_text(profile_id))
        entries.append(Entry(profile_id, own=False, name=profile.name, method=profile.method))
    return entries + own(lab)


def choices(lab: Lab, method: str = "water_content") -> list[tuple[str, str]]:
    """The id and label of each profile for a method, for a form to offer."""
    offered = []
    for entry in listing(lab):
        if entry.method == method:
            label = f"{entry.name} (the lab's own)" if entry.own else entry.name
            offered.append((entry.id, label))
    return offered


def digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


def save(act: Action, profile_id: str, text: str, replaces: str | None = None) -> None:
    """Write one of the lab's own profiles. `replaces` is the digest of the text that was being edited."""
    text = text.strip() + "\n"
    files = _own_files(act.folder.profiles)
    profile = _check_own(profile_id, text)
    if replaces is None and (profile_id in files or len(files) >= MOST_OF_ITS_OWN):
        raise Refusal(f"That short name is taken, or the lab has {MOST_OF_ITS_OWN} profiles already.", "id")
    if replaces is not None and digest(source_of(act.folder.profiles, profile_id)) != replaces:
        raise Conflict("Not saved: this profile changed after you opened it. Copy your changes, and open it again.")
    rules_id = _store(act, profile_id, text)
    act.log("profile", rules_id, f"Profile {profile_id} saved: the lab's own claim to describe {profile.name}")
    write_whole(files.get(profile_id, act.folder.profiles / f"{profile_id}.toml"), text.encode())


def options(lab: Lab) -> LabOptions:
    settings = lab.settings
    return LabOptions(bool(settings["always_check"]), bool(settings["stored_tares"]), settings["holding_days"])


def _store(act: Action, profile_id: str, text: str) -> int:
    """The id of the row that holds this text with today's options, which is added if there is none."""
    rules: RulesColumns = {"profile_id": profile_id, "profile": text, "options": canonical(asdict(options(act)))}
    rules["hash"] = digest(canonical(rules))
    rules_id: int | None = act.db.value("SELECT id FROM rules WHERE hash = ?", rules["hash"])
    if rules_id:
        return rules_id
    return act.insert(tables.RULES, **rules)


def freeze(act: Action, profile_id: str) -> int:
    """The id of the stored copy of this profile with today's options. It writes no audit entry: the caller must."""
    key = ("rules", profile_id)
    if key not in act.memo:
        act.memo[key] = _store(act, profile_id, text_of(act.folder.profiles, profile_id))
    return int(act.memo[key])


def frozen(lab: Lab, rules_id: int) -> tuple[Profile, LabOptions]:
    """The water content profile and the lab's options that a test began under."""
    rules = lab.get(tables.RULES, rules_id)
    return parse_profile(rules["profile"]), LabOptions(**json.loads(rules["options"]))


def is_own(lab: Lab, rules_id: int) -> bool:
    return lab.get(tables.RULES, rules_id)["profile_id"] not in shipped_profiles()
