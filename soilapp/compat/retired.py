"""Released functions that the project no longer calls. `moved.toml` leads their old names here."""
