"""Writing figures and durations. A figure is rounded once, at the end, with ties upward."""

from datetime import timedelta
from decimal import ROUND_HALF_UP, Decimal


def to_step(value: Decimal, step: Decimal | str | int) -> str:
    """`value` to the nearest multiple of `step`, with the step's decimals and no exponent."""
    step = Decimal(step)
    rounded = (value / step).to_integral_value(ROUND_HALF_UP) * step
    decimals = max(0, -int(step.normalize().as_tuple().exponent))
    rounded += 0  # which turns -0 into 0
    return f"{rounded:.{decimals}f}"


def significant_step(value: Decimal, digits: int) -> Decimal:
    """The step that leaves `digits` significant figures, also when rounding crosses a decade."""
    if not value:
        return Decimal(1).scaleb(1 - digits)
    step = Decimal(1).scaleb(value.adjusted() + 1 - digits)
    crosses = Decimal(to_step(value, step)).adjusted() > value.adjusted()
    return step.scaleb(1) if crosses else step


def plain(value: Decimal) -> str:
    """A figure for a sentence: no exponent and no trailing zeros."""
    return f"{value.normalize():f}"


def hours(amount: Decimal) -> timedelta:
    return timedelta(seconds=int(amount * 3600))


def duration(span: timedelta) -> str:
    """The span as `16 h`, `1 h 5 min` or `40 min`, never rounded up."""
    whole_minutes = max(0, int(span.total_seconds())) // 60
    whole_hours, minutes = divmod(whole_minutes, 60)
    if not whole_hours:
        return f"{minutes} min"
    return f"{whole_hours} h {minutes} min" if minutes else f"{whole_hours} h"
