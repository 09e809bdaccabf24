"""A list of samples as people type or paste it, one to a line. `reading.read_list` is the way in."""
