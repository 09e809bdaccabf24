"""The random lab's people, who choose by chance what to work on, when it happened and how to answer a question."""

import random
from datetime import timedelta

from soilapp.errors import Refusal

DESCRIPTIONS = ("Firm brown CLAY", "Loose SAND", "Stiff CLAY with selenite", "Soft organic SILT", "Sandy GRAVEL")
PROFILES = ("iso", "iso", "astm", "as", "teaching")
MASS_RANGES_G = {"container": (19, 22), "moist": (140, 150), "dry": (110, 125)}
TWO_DAYS_IN_MINUTES = 2880


class Staff:
    """Every choice is drawn from `random`, so a seed always gives the same run.

    One draw more or fewer, or two in another order, gives each seed another run. A value that is listed twice is
    chosen twice as often.
    """

    def __init__(self, bench, seed):
        self.bench = bench
        self.random = random.Random(seed)
        self.profiles = self.random.sample(PROFILES, 2)
        self.done = []  # the name of each action that has been tried

    @property
    def lab(self):
        return self.bench.lab

    def do(self, function, *arguments, **named):
        return self.bench.settle(function, *arguments, pick=self._any_answer, **named)

    def _any_answer(self, answers):
        """Any answer will do, except that a weighing which is wrong in one test is wrong in all."""
        everywhere = [token for token in answers if token.startswith("correct all")]
        if everywhere:
            return self.random.choice(everywhere)
        return self.random.choice(list(answers))

    def chance(self, probability):
        return self.random.random() < probability

    def any_of(self, candidates):
        """If there is nothing to choose from, the action is refused."""
        if not candidates:
            raise Refusal("There is none.")
        return self.random.choice(candidates)

    def any_value(self, sql):
        return self.any_of(self.bench.db.column(sql))

    def any_test_id(self, where="state != 'abandoned'"):
        return self.any_value(f"SELECT id FROM determinations WHERE {where}")

    def any_recent_sample_id(self):
        return self.any_value("SELECT id FROM samples ORDER BY id DESC LIMIT 4")

    def any_tin_number(self):
        return self.any_value("SELECT number FROM containers")

    def any_time(self):
        """Now, or up to two days ago."""
        odd_minutes = self.random.randrange(TWO_DAYS_IN_MINUTES)
        minutes = self.random.choice((0, 0, 5, 90, 600, 1500, odd_minutes))
        return self.bench.clock.now - timedelta(minutes=minutes)

    def any_grams(self, kind):
        """A likely mass for this kind of reading, as it would be typed."""
        low, high = MASS_RANGES_G[kind]
        return f"{self.random.uniform(low, high):.2f}"
