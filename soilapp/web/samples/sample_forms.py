"""The questions about a sample, shared by every way of receiving or correcting one."""

from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal

from flask import request

from soilapp.errors import Refusal
from soilapp.lab.admin import profiles
from soilapp.lab.core import lookalikes
from soilapp.lab.core.context import Action, Envelope, Lab
from soilapp.lab.samples import projects, receiving, samples, shelves
from soilapp.lab.samples.samples import LONGEST_DESCRIPTION
from soilapp.methods.catalogue import method_names
from soilapp.methods.description import PROMPTS
from soilapp.store import tables
from soilapp.store.rows.samples import DepthUnit, ProjectDetails, ProjectRow
from soilapp.text.depths import DepthRange, parse_depth_range
from soilapp.web.core import current
from soilapp.web.core.fields import Choice, Day, Form, Text, Ticks, clean, integer
from soilapp.web.samples.projects import DEPTH_UNITS

NEW_PROJECT = "new"
TYPE_CHOICES = {code: f"{code}: {name}" for code, name in samples.TYPES.items()}
_MOST_SHELVES_SUGGESTED = 200
_FAULTS = {key: text[0].upper() + text[1:] for key, text in samples.STORAGE_FAULTS.items()}


class DepthOrRange(Text):
    """A depth or a range of depths, typed in `unit` or with a unit of its own.

    It asks for the whole keyboard, since a phone's keypad for figures has no dash, and no marks for feet.
    """

    empty = None

    def parse(self, text: str) -> DepthRange:
        return parse_depth_range(text, self.unit or "m")

    @property
    def top_m(self) -> Decimal | None:
        return self.data.top_m if self.data else None

    @property
    def base_m(self) -> Decimal | None:
        return self.data.base_m if self.data else None


def depth_field(unit: str = "") -> DepthOrRange:
    return DepthOrRange("Depth", "Or a range: 1.5-1.95", limit=40, unit=unit, attributes={"autocapitalize": "none"})


def description_field(required: bool = False) -> Text:
    return Text("Description", required=required, look="description", limit=LONGEST_DESCRIPTION, suggestions=PROMPTS)


def shelf_suggestions(lab: Lab) -> list[str]:
    return [shelf["name"] for shelf in shelves.listing(lab)[:_MOST_SHELVES_SUGGESTED]]


def _offered_projects(lab: Lab, sample: samples.Sample | None) -> dict[int, ProjectRow]:
    """The open projects, and also the sample's own and the one asked for, which may be closed."""
    offered = {project["id"]: project for project in projects.active(lab)}
    if sample:
        offered[sample["project_id"]] = lab.get(tables.PROJECTS, sample["project_id"])
    if asked_for := integer("project"):
        offered[asked_for] = lab.get(tables.PROJECTS, asked_for)
    return offered


class ReceiptForm(Form):
    received_on = Day("Date received", "Empty means today.")
    packaging = Choice("Packaging", samples.PACKAGING)
    condition = Choice("Its condition", samples.CONDITIONS)
    storage_faults = Ticks("Tick anything that was wrong", _FAULTS, hint="Each is reported as a deviation.")
    shelf = Text("Kept at", "A shelf, fridge or store.", limit=200, attributes={"data-own-scan": ""})

    def prepare(self, lab: Lab) -> None:
        if "shelf" in self:
            self.shelf.suggestions = shelf_suggestions(lab)

    def receipt(self) -> receiving.Receipt:
        return receiving.Receipt(
            received_on=self.received_on.data,
            packaging=self.packaging.data,
            condition=self.condition.data,
            storage_faults=self.storage_faults.data,
            shelf=self.shelf.data if "shelf" in self else "",
        )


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
    depth = depth_field()
    ref = Text("Reference", limit=60)
    type = Choice("Type")
    client_id = Text("Client's sample id", limit=100)
    sampled_on = Day("Date sampled")
    description = description_field()
    tests = Ticks("Tests wanted", method_names, default=["water_content"])
    due_on = Day("Results due")

    def prepare(self, lab: Lab, sample: samples.Sample | None = None) -> None:
        """Fill the lists. A sample's own project and type are always among them."""
        super().prepare(lab)
        offered = _offered_projects(lab, sample)
        titles = [(project_id, projects.title(project)) for project_id, project in offered.items()]
        self.project.offer([*titles, (NEW_PROJECT, "New project…")])
        self.profile.offer(profiles.choices(lab))
        if sample and sample["type"]:
            self.type.offer({sample["type"]: sample["type"], **TYPE_CHOICES})
        else:
            self.type.offer(TYPE_CHOICES)

        # The page's script reads these two when another project is chosen.
        self.depth_units: dict[int, DepthUnit] = {key: project["depth_unit"] for key, project in offered.items()}
        self.offered_again = {} if sample else {key: samples.offered_again(lab, key) for key in offered}

        chosen = self._chosen_project(offered)
        self.chosen_project_id = chosen["id"] if chosen else None
        if chosen:
            self.depth.unit = chosen["depth_unit"]
            self.location.suggestions = [location["name"] for location in projects.locations(lab, chosen["id"])]
        else:
            self.depth.unit = "ft" if self.depth_unit.typed == "ft" else "m"

    def _chosen_project(self, offered: dict[int, ProjectRow]) -> ProjectRow | None:
        for project_id, project in offered.items():
            if str(project_id) == self.project.typed:
                return project
        return None

    @property
    def says_how_it_came(self) -> bool:
        """Whether the dates or the packaging say anything but that it came today."""
        names = ("sampled_on", "packaging", "condition")
        came_today = self.received_on.typed in ("", current.lab().today.isoformat())
        return not came_today or any(name in self and self[name].typed for name in names)

    def validate(self) -> bool:
        super().validate()
        self.check_together(current.lab())
        return not self.faulty_fields()

    @contextmanager
    def _noting_a_refusal(self) -> Iterator[None]:
        """Show a refusal beside its field, unless that has a fault already, and go on."""
        try:
            yield
        except Refusal as refusal:
            field = self[refusal.field]
            field.errors = field.errors or [refusal.message]

    def check_together(self, lab: Lab) -> None:
        """Find now the faults that saving would find one at a time, so that all are shown at once."""
        trial = Action(lab, Envelope())  # nothing here writes
        if self.project.typed == NEW_PROJECT:
            with self._noting_a_refusal():
                self._require_a_new_ref(lab)
        with self._noting_a_refusal():
            trial.not_in_future(self.sampled_on.data, "sampled_on")
        with self._noting_a_refusal():
            receiving.receipt_columns(trial, self.receipt(), self.sampled_on.data)

    def _require_a_new_ref(self, lab: Lab) -> None:
        if not self.project_ref.data:
            raise Refusal("Give the new project a reference, such as your job number.", "project_ref")
        if other := projects.by_ref(lab, self.project_ref.data):
            message = f"There is already a project {other['ref']}. Choose it as the project, or use another reference."
            raise Refusal(message, "project_ref")

    def project_id(self, act: Action) -> int:
        """The chosen project's id. If "New project…" was chosen, this adds the project."""
        if self.project.data != NEW_PROJECT:
            return int(self.project.data)
        self._require_a_new_ref(act)
        typed = self.project_ref.data
        meant = lookalikes.meant(act, "project", typed, projects.refs_like(act, typed), "project_ref")
        if known := projects.by_ref(act, meant):
            return known["id"]
        given: ProjectDetails = {}  # what is left empty takes the lab's default
        if self.project_name.data:
            given["name"] = self.project_name.data
        if self.client.data:
            given["client"] = self.client.data
        if self.profile.data:
            given["profile"] = self.profile.data
        if self.depth_unit.data:
            given["depth_unit"] = self.depth_unit.data
        return projects.add(act, self.project_ref.data, ref_field="project_ref", **given)

    def details(self, project_id: int) -> receiving.Details:
        return receiving.Details(
            project_id=project_id,
            location=self.location.data,
            depth_m=self.depth.top_m,
            base_m=self.depth.base_m,
            ref=self.ref.data,
            type=self.type.data,
            client_id=self.client_id.data,
            description=self.description.data,
            sampled_on=self.sampled_on.data,
        )


def as_answers(sample: samples.Sample) -> dict[str, object]:
    """What a form about this sample starts from, by the name of each field."""
    depth, _, _unit = samples.depth_shown(sample).partition(" ")
    return {
        **sample,
        "project": sample["project_id"],
        "depth": depth,
        "storage_faults": sample["storage_faults"].split(),
    }


def carried_over(lab: Lab, project_id: int | None) -> dict[str, object]:
    """What the form for a new sample starts from.

    That is the project asked for, with what it offers again; or else only the last sample's project.
    The address may name the location.
    On the page, choosing a project fills in what that one offers.
    """
    answers: dict[str, object] = {"profile": lab.settings["profile"], "received_on": lab.today}
    if project_id:
        answers["project"] = project_id
        answers.update(samples.offered_again(lab, project_id))
    else:
        last = samples.latest(lab)
        answers["project"] = last["project_id"] if last else NEW_PROJECT
    if location := clean(request.args.get("location", "")):
        answers["location"] = location
    return answers
