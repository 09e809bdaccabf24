"""Which tests count as results. This is the one place that decides it.

A part that is only a point on another test's curve is never listed, averaged, plotted, reported or billed as a natural
water content. Whatever does one of those things asks `is_result`, or has `IS_RESULT` in its query.
"""

from soilapp.store.rows.determinations import DeterminationRow

IS_RESULT = "NOT d.only_a_part"  # for a query that calls the determination `d`


def is_result(determination: DeterminationRow) -> bool:
    return not determination["only_a_part"]
