"""Whatever is typed gives a value or a refusal, and never a crash."""

from datetime import date
from decimal import Decimal

from hypothesis import given
from hypothesis import strategies as st

from soilapp.errors import Refusal
from soilapp.text.dates import parse_date
from soilapp.text.numbers import parse_depth, parse_mass


@given(st.text(max_size=30) | st.text("0123456789.,- g", max_size=12))
def test_any_text_is_a_value_or_a_refusal(text):
    for parse, kind in (
        (lambda: parse_mass(text, None), Decimal),
        (lambda: parse_depth(text), Decimal),
        (lambda: parse_date(text), date),
    ):
        try:
            assert isinstance(parse(), kind)
        except Refusal as refusal:
            assert refusal.message
