"""The questions about an instrument's latest calibration. They are asked when it is added, and by its warnings."""

import re
from decimal import Decimal

from soilapp.errors import Refusal
from soilapp.lab.equipment import calibrations
from soilapp.lab.equipment.calibrations import Calibration, PastCheck
from soilapp.methods.equipment import CALIBRATION, EquipmentKind
from soilapp.text.numbers import parse_number
from soilapp.web.core.fields import Day, Form, Text, Tick, Upload

_AMBIGUOUS_COMMA = re.compile(r"(?<![\d.,])\d{2,3},\d{3}(?!\d)")  # such as 105,110
_BETWEEN_TEMPERATURES = re.compile(r"[\s;]+|,(?!\d)")  # a comma before a digit is a decimal point
_OVEN_FIELDS = ("centre_c", "spread_c", "spread_on")
CALIBRATION_FIELDS = ("calibrated_on", "calibrated_by", *_OVEN_FIELDS, "outside", "certificate")


class Temperatures(Text):
    """Several temperatures in one field."""

    def parse(self, text: str) -> list[Decimal]:
        if joined := _AMBIGUOUS_COMMA.search(text):
            raise Refusal(f"“{joined[0]}” could be one temperature or two. Put a space between two, or use a point.")
        words = [word for word in _BETWEEN_TEMPERATURES.split(text.replace("°C", "")) if word]
        if not words:
            words = ["?"]  # only separators were typed, which is refused like any other word that is not a number
        return [parse_number(word, -50, 500, "°C") for word in words]


def certificate_field() -> Upload:
    return Upload("Certificate", "PDF, JPEG or PNG.", attributes={"accept": ".pdf,.jpg,.jpeg,.png"})


class CalibrationForm(Form):
    calibrated_on = Day("Last calibrated on")
    calibrated_by = Text("By whom", "The person, or the outside lab and its certificate's number.", limit=200)
    centre_c = Temperatures("Temperature at the centre", "Read with the oven empty.", unit="°C", limit=200)
    spread_c = Temperatures(
        "Temperatures at other places in it", "The spread. Put a space between them.", unit="°C", limit=200
    )
    spread_on = Day("Spread checked on", "Only if that was another day.")
    outside = Tick("An outside lab did it")
    certificate = certificate_field()

    def ask_about(self, kind: EquipmentKind | None) -> None:
        """Keep only the questions that suit this kind of instrument. With no kind, none are kept."""
        asked = calibrations.asked_of(kind) if kind else {}
        for name in CALIBRATION_FIELDS:
            if not asked or (CALIBRATION in asked and name in _OVEN_FIELDS):
                del self[name]

    def _oven_checks(self) -> list[PastCheck]:
        if not self.centre_c.data and not self.spread_c.data:
            raise Refusal("Give the temperatures that were read on that day.", "centre_c")
        done = []
        if self.centre_c.data:
            done.append(PastCheck("temperature", self.calibrated_on.data, "calibrated_on", tuple(self.centre_c.data)))
        if self.spread_c.data:
            day = self.spread_on if self.spread_on.data else self.calibrated_on
            done.append(PastCheck("spread", day.data, day.name, tuple(self.spread_c.data)))
        elif self.spread_on.data:
            raise Refusal("Give the temperatures that were read on that day.", "spread_c")
        return done

    def calibration(self) -> Calibration:
        """What the validated form says. It has no checks in it if the questions were left empty."""
        if not any(self[name].data for name in CALIBRATION_FIELDS if name in self):
            return Calibration(done=())
        if not self.calibrated_on.data:
            raise Refusal("Give the day when it was calibrated.", "calibrated_on")
        if "centre_c" in self:
            done = self._oven_checks()
        else:
            done = [PastCheck(CALIBRATION, self.calibrated_on.data, "calibrated_on")]
        return Calibration(
            done=tuple(done),
            done_by=self.calibrated_by.data,
            outside=self.outside.data,
            certificate=self.certificate.data,
        )
