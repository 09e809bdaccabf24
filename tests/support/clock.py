"""Clocks that a test can move."""

from datetime import UTC, datetime, timedelta


class Clock:
    """Stands still until a test moves it."""

    def __init__(self, now):
        self.now = now

    def __call__(self):
        return self.now

    def skip(self, **span):
        self.now += timedelta(**span)


class RunningClock:
    """Real time, and whatever a test has skipped."""

    def __init__(self):
        self.ahead = timedelta()

    def __call__(self):
        return datetime.now(UTC) + self.ahead

    def skip(self, **span):
        self.ahead += timedelta(**span)
