"""The water content profiles that come with soilapp."""

from functools import cache
from pathlib import Path

from soilapp.methods import profile_reader
from soilapp.methods.water_content.profile import Profile

BUILT_IN = ("iso", "astm", "as", "teaching")
FILES = {profile_id: Path(__file__).with_name("profiles") / f"{profile_id}.toml" for profile_id in BUILT_IN}


@cache
def built_in(profile_id: str) -> Profile:
    return profile_reader.read_file(Profile, FILES[profile_id])
