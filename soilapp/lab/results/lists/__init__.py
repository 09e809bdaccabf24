"""The lists of all samples and all reports, narrowed by their words, project and state."""
