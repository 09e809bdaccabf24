"""Reading the ticks of the review table.

A result's tick is the field `seen`: its id, and the start of the fingerprint of what the reviewer was shown. A topic's
tick is the field `topic`. A script turns that into ticks on the results. Where there is no script, the hidden fields
`with_topics` do it: each is what a result's tick would send, followed by the topics that it needs.
"""

import re
from typing import NamedTuple

from werkzeug.datastructures import MultiDict

from soilapp.errors import Refusal
from soilapp.lab.procedures.statement import Statement
from soilapp.lab.results import review

_SEEN_LENGTH = 16
_SEEN = re.compile(rf"(\d{{1,15}}):([0-9a-f]{{{_SEEN_LENGTH}}})", re.ASCII)


class Ticks(NamedTuple):
    seen: list[str]
    topics: set[str]


def as_seen(statement: Statement) -> str:
    """What the tick of this result sends."""
    return f"{statement['id']}:{review.fingerprint(statement)[:_SEEN_LENGTH]}"


def ticks_in(form: "MultiDict[str, str]") -> Ticks:
    """The results that were ticked, by themselves or with all of their topics."""
    topics = set(form.getlist("topic"))
    ticked = form.getlist("seen")
    for text in form.getlist("with_topics"):
        seen, *needs = text.split(" ")
        if needs and topics.issuperset(needs):
            ticked.append(seen)
    return Ticks(seen=list(dict.fromkeys(ticked)), topics=topics)


def results_seen(ticks: Ticks) -> list[review.Seen]:
    if not ticks.seen and ticks.topics:
        raise Refusal("Those results have more to look at. Tick each of their other notes too, or tick the results.")
    if not ticks.seen:
        raise Refusal("No result is ticked. Tick the results that you want to approve.")
    if len(ticks.seen) > review.AT_A_TIME:
        raise Refusal(f"At most {review.AT_A_TIME} results are approved at a time. Tick fewer.")
    listed = []
    for text in ticks.seen:
        match = _SEEN.fullmatch(text)
        if not match:
            raise Refusal("Those ticks are not from this list. Tick the results again.")
        listed.append(review.Seen(determination_id=int(match[1]), fingerprint=match[2]))
    return listed
