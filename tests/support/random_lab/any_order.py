"""A lab in which ordinary things are done in any order, by anyone, often with a time in the past.

To add an action, write a function that takes the `Staff`, and list it in its module's `HOW_OFTEN`.
"""

from contextlib import suppress

from soilapp.errors import Refusal
from soilapp.lab.admin import settings
from tests.support.bench import MANAGER, TECHNICIAN
from tests.support.random_lab import bench_work, correcting, equipment_work, office_work, second_thoughts
from tests.support.random_lab.staff import Staff

HOW_OFTEN = {
    **bench_work.HOW_OFTEN,
    **correcting.HOW_OFTEN,
    **equipment_work.HOW_OFTEN,
    **office_work.HOW_OFTEN,
    **second_thoughts.HOW_OFTEN,
}
TINS = 5


class AnyOrder:
    def __init__(self, bench, seed):
        self.bench = bench
        self.staff = Staff(bench, seed)
        if self.staff.chance(0.5):
            bench.keep_equipment_records()
        bench.do(settings.edit, self_approval=True, stored_tares=True)
        for _ in range(TINS):
            bench.tin(self.staff.random.choice(("20.00", "21.50", "2.00")))
        bench_work.receive(self.staff)

    @property
    def done(self):
        """The names of the actions so far, in order."""
        return self.staff.done

    def step(self):
        """Tries one action. If that is refused, or has nothing to work on, it stops where it is."""
        random = self.staff.random
        (action,) = random.choices(list(HOW_OFTEN), list(HOW_OFTEN.values()))
        self.staff.done.append(action.__name__)
        self.bench.user_id = random.choice((TECHNICIAN, TECHNICIAN, MANAGER))
        self.bench.clock.skip(minutes=random.choice((0, 0, 1, 20, 180)))
        with suppress(Refusal):
            action(self.staff)
