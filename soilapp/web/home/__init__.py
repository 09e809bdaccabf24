"""The first page, with what to do next, and the ways to everything else."""
