from datetime import timedelta


class Clock:
    """Stands still until a test moves it."""

    def __init__(self, now):
        self.now = now

    def __call__(self):
        return self.now

    def skip(self, **span):
        self.now += timedelta(**span)
