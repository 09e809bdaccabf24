"""Writing a project's approved results as AGS4, DIGGS, CSV or xlsx. `formats` is the way in."""
