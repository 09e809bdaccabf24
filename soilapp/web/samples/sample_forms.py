"""The questions about a sample, shared by every way of receiving or correcting one."""

from typing import Any

from soilapp.errors import Refusal
from soilapp.lab.admin import profiles
from soilapp.lab.core.context import Action, Lab
from soilapp.lab.samples import projects, receiving, requests, samples, shelves
from soilapp.methods.description import PROMPTS
from soilapp.store import tables
from soilapp.store.database import Row
from soilapp.text.numbers import show_depth
from soilapp.web.core.fields import Choice, Day, Depth, Form, Text, Ticks, integer
from soilapp.web.samples.projects import DEPTH_UNITS

NEW_PROJECT = "new"
_FAULTS = {key: text[0].upper() + text[1:] for key, text in samples.STORAGE_FAULTS.items()}


def description_field(required: bool = False) -> Text:
    return Text("Description", required=required, look="description", limit=1000, suggestions=PROMPTS)


class ReceiptForm(Form):
    received_on = Day("Date received", "Empty means today.")
    packaging = Choice("Packaging", samples.PACKAGING)
    condition = Choice("Its condition", samples.CONDITIONS)
    storage_faults = Ticks("Tick anything that was wrong", _FAULTS, hint="Each is reported as a deviation.")
    shelf = Text("Kept at", "A shelf, fridge or store.", limit=200, attributes={"data-own-scan": ""})

    def prepare(self, lab: Lab) -> None:
        if "shelf" in self:
            self.shelf.suggestions = [shelf["name"] for shelf in shelves.listing(lab)[:200]]

    def receipt(self) -> receiving.Receipt:
        names = ("received_on", "packaging", "condition", "storage_faults", "shelf")
        return receiving.Receipt(**self.pick(*(name for name in names if name in self)))


class SampleForm(ReceiptForm):
    project = Choice("Project", required=True)
    project_ref = Text("Project reference", limit=40)
    project_name = Text("Project name", limit=200)
    client = Text("Client", limit=200)
    profile = Choice("Standard")
    depth_unit = Choice("Depths in", DEPTH_UNITS, default="m")
    location = Text(
        "Location", "Borehole or pit.", required=True, limit=60, attributes={"autocapitalize": "characters"}
    )
    depth = Depth("Depth to top", limit=30)
    ref = Text("Reference", limit=60)
    type = Choice("Type")
    client_id = Text("Client's sample id", limit=100)
    sampled_on = Day("Date sampled")
    description = description_field()
    tests = Ticks("Tests wanted", requests.METHOD_NAMES, default=["water_content"])
    due_on = Day("Results due")

    def prepare(self, lab: Lab, sample: Row | None = None) -> None:
        """Fill the lists. A sample's own project and type are always among them."""
        super().prepare(lab)
        offered = {project["id"]: project for project in projects.active(lab)}
        for project_id in filter(None, (sample["project_id"] if sample else None, integer("project"))):
            offered[project_id] = lab.get(tables.PROJECTS, project_id)
        self.project.offer(
            [*((key, projects.title(project)) for key, project in offered.items()), (NEW_PROJECT, "New project…")]
        )
        self.depth_units = {key: project["depth_unit"] for key, project in offered.items()}
        self.offered_again = {} if sample else {key: samples.offered_again(lab, key) for key in offered}
        self.profile.offer(profiles.choices(lab))
        own_type = {sample["type"]: sample["type"]} if sample and sample["type"] else {}
        self.type.offer(own_type | {code: f"{code}: {name}" for code, name in samples.TYPES.items()})
        chosen = next((project for key, project in offered.items() if str(key) == self.project.typed), None)
        self.depth.unit = chosen["depth_unit"] if chosen else "ft" if self.depth_unit.typed == "ft" else "m"
        if chosen:
            self.location.suggestions = [location["name"] for location in projects.locations(lab, chosen["id"])]

    def project_id(self, act: Action) -> int:
        if self.project.data != NEW_PROJECT:
            return int(self.project.data)
        if not self.project_ref.data:
            raise Refusal("Give the new project a reference, such as your job number.", "project_ref")
        details = {"name": self.project_name.data, **self.pick("client", "profile", "depth_unit")}
        return projects.add(act, self.project_ref.data, "project_ref", **{k: v for k, v in details.items() if v})

    def details(self, project_id: int) -> receiving.Details:
        given = self.pick("location", "ref", "type", "client_id", "description", "sampled_on")
        return receiving.Details(project_id=project_id, depth_m=self.depth.data, **given)


def as_answers(sample: Row) -> dict[str, Any]:
    depth = show_depth(sample["depth_m"], sample["depth_unit"]).partition(" ")[0]
    return {
        **sample,
        "project": sample["project_id"],
        "depth": depth,
        "storage_faults": sample["storage_faults"].split(),
    }


def carried_over(lab: Lab, project_id: int | None) -> dict[str, Any]:
    """The project that was asked for, with what it offers again; or else only the last sample's project.

    On the page, choosing a project fills in what that one offers.
    """
    answers = {"profile": lab.settings["profile"], "received_on": lab.today}
    if project_id:
        return answers | {"project": project_id} | samples.offered_again(lab, project_id)
    last = samples.latest(lab)
    return answers | {"project": last["project_id"] if last else NEW_PROJECT}
