"""Writing DIGGS 3.0. The lab holds no surveyed coordinates, so those elements are left empty, not invented."""

import re
from itertools import count
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from soilapp import __version__
from soilapp.exchange.outgoing.delivery import Delivery, Written, laboratory, method_of, remarks
from soilapp.lab.procedures.statement import Statement
from soilapp.lab.samples import samples
from soilapp.store.database import Row

_NAMESPACES = {
    "xmlns": "http://diggsml.org/schemas/3", "xmlns:gml": "http://www.opengis.net/gml/3.2",
    "xmlns:glr": "http://www.opengis.net/gml/3.3/lr", "xmlns:xlink": "http://www.w3.org/1999/xlink",
}  # fmt: skip
_PROPERTIES = "https://diggsml.org/def/codes/DIGGS/0.1/properties.xml"
_NAMES = {
    "water_content_natural": ("Natural Water Content", "%"),
    "bulk_density": ("Density, Bulk (Natural)", "Mg/m3"),
    "dry_density": ("Density, Dry", "Mg/m3"),
}
_GROUND = "Other: not recorded"  # the lab is not told whether ground is natural or made
_NOT_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def _add(parent: Element, path: str, text: object = None, **attributes: str) -> Element:
    """Nested elements, of which the last takes the text and the attributes."""
    for tag in path.split("/"):
        parent = ElementTree.SubElement(parent, tag)
    parent.text = None if text is None else _NOT_XML.sub("", str(text))
    parent.attrib = {
        {"id": "gml:id", "href": "xlink:href"}.get(name, name): value for name, value in attributes.items()
    }
    return parent


class _Document:
    def __init__(self) -> None:
        self.root = Element("Diggs", {**_NAMESPACES, "gml:id": "diggs"})
        self._numbers = count(1)

    def part(self, parent: Element, path: str, **attributes: str) -> Element:
        """An object that nothing refers to still needs an id."""
        return _add(parent, path, id=f"part-{next(self._numbers)}", **attributes)

    def feature(self, path: str, feature_id: str, name: str, description: str = "", remark: str = "") -> Element:
        element = _add(self.root, path, id=feature_id)
        for tag, text in (("gml:description", description), ("gml:name", name), ("remark/Remark/content", remark)):
            if text:
                _add(element, tag, text)
        return element

    def depth(self, parent: Element, tag: str, sample: Row) -> None:
        point = self.part(parent, f"{tag}/PointLocation", srsName=f"#depth-{sample['location_id']}", srsDimension="1")
        _add(point, "gml:pos", samples.top_in_metres(sample))

    def parameter(self, parent: Element, tag: str, name: str, value: str) -> None:
        if value:
            parameter = _add(parent, f"{tag}/Parameter")
            _add(parameter, "parameterName", name)
            _add(parameter, "parameterValue", value)

    def location(self, location_id: int, name: str) -> None:
        hole = self.feature("samplingFeature/Borehole", f"location-{location_id}", name)
        _add(hole, "investigationTarget", _GROUND)
        _add(hole, "projectRef", href="#project")
        _add(self.part(hole, "referencePoint/PointLocation"), "gml:pos")
        _add(_add(hole, "centerLine/LinearExtent", id=f"line-{location_id}"), "gml:posList")
        system = _add(hole, "linearReferencing/LinearSpatialReferenceSystem", id=f"depth-{location_id}")
        _add(system, "gml:identifier", f"depth-{location_id}", codeSpace="soilapp")
        _add(system, "glr:linearElement", href=f"#line-{location_id}")
        method = self.part(system, "lrm/LinearReferencingMethod")
        _add(method, "gml:identifier", "chainage", codeSpace="soilapp")
        for tag, text in (("name", "chainage"), ("type", "absolute"), ("units", "m")):
            _add(method, tag, text)

    def activity(self, sample: Row) -> None:
        activity = self.feature("samplingActivity/SamplingActivity", f"sampling-{sample['id']}", "")
        _add(activity, "investigationTarget", _GROUND)
        _add(activity, "projectRef", href="#project")
        _add(activity, "samplingFeatureRef", href=f"#location-{sample['location_id']}")
        self.depth(activity, "samplingLocation", sample)
        _add(activity, "activityType", "collect")
        self.depth(_add(activity, "sampleProduced/SampleProduced", id=f"produced-{sample['id']}"), "location", sample)

    def sample(self, sample: Row) -> None:
        element = self.feature("sample/Sample", f"sample-{sample['id']}", samples.title(sample), sample["description"])
        for tag, target in (
            ("projectRef", "project"),
            ("samplingActivityRef", f"sampling-{sample['id']}"),
            ("sampleProducedRef", f"produced-{sample['id']}"),
        ):
            _add(element, tag, href=f"#{target}")
        for name, key in (
            ("Reference", "ref"),
            ("Type", "type"),
            ("Client's id", "client_id"),
            ("Date sampled", "sampled_on"),
        ):
            self.parameter(element, "otherSampleProperty", name, sample[key])

    def outcome(self, test: Element, sample: Row, figures: dict[str, str]) -> None:
        outcome = self.part(test, "outcome/TestResult")
        self.depth(outcome, "location", sample)
        results = _add(outcome, "results/ResultSet")
        listed = _add(self.part(results, "parameters/PropertyParameters"), "properties")
        for index, code in enumerate(figures, 1):
            one = self.part(listed, "Property", index=str(index))
            _add(one, "typeData", "double")
            _add(one, "propertyClass", _NAMES[code][0], codeSpace=f"{_PROPERTIES}#{code}")
            _add(one, "uom", _NAMES[code][1])
        _add(results, "dataValues", ",".join(figures.values()), cs=",", ts=" ", decimal=".")

    def test(self, result: Statement, sample: Row, lab_name: str) -> None:
        density, is_water = result.get("density", {}), result["method"] == "water_content"
        figures = {
            "bulk_density": density.get("bulk"),
            "dry_density": density.get("dry"),
            "water_content_natural": result["result"] if is_water else result["water_content"],
        }
        name = f"{result['sample']}, specimen {result['specimen']}"
        test = self.feature("measurement/Test", f"test-{result['id']}", name, result["description"], remarks(result))
        _add(test, "investigationTarget", "Material Sample")
        for tag, target in (
            ("projectRef", "project"),
            ("samplingFeatureRef", f"location-{sample['location_id']}"),
            ("sampleRef", f"sample-{sample['id']}"),
        ):
            _add(test, tag, href=f"#{target}")
        self.outcome(test, sample, {code: value for code, value in figures.items() if value})
        procedure = self.part(test, f"procedure/{'WaterContentTest' if is_water else 'LabDensityTest'}")
        for deviation in result["deviations"]:
            _add(procedure, "remark/Remark/content", f"Deviation: {deviation}")
        _add(self.part(procedure, "testProcedureMethod/Specification"), "gml:name", method_of(result))
        self.parameter(procedure, "otherTestProperty", "Laboratory", lab_name)
        if result.get("temperatures_c"):
            _add(procedure, "dryingTemperature", max(result["temperatures_c"], key=float), uom="degC")


def write(delivery: Delivery) -> Written:
    document, project = _Document(), delivery.project
    information = document.part(document.root, "documentInformation/DocumentInformation")
    _add(information, "gml:description", f"Approved results, from soilapp {__version__}")
    _add(information, "creationDate", delivery.today.isoformat())
    document.feature(
        "project/Project",
        "project",
        project["ref"],
        project["name"],
        project["client"] and f"Client: {project['client']}",
    )
    for location_id, name in {sample["location_id"]: sample["location"] for sample in delivery.samples}.items():
        document.location(location_id, name)
    for write_one in (document.activity, document.sample):
        for sample in delivery.samples:
            write_one(sample)
    by_id = {sample["id"]: sample for sample in delivery.samples}
    for result in delivery.results:
        document.test(result, by_id[result["sample_id"]], laboratory(delivery, result))
    ElementTree.indent(document.root)
    return Written(ElementTree.tostring(document.root, "utf-8", xml_declaration=True), [])
