"""Writing a project's approved results as AGS4, DIGGS, CSV or xlsx. `exports` is the way in."""
