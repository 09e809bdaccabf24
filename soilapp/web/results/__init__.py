"""The pages for review, corrections, reports, invoicing and disposal."""
