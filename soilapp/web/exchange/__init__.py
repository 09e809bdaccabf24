"""The pages for importing a file and exporting a project."""
