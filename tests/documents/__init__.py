"""Tests of how labels and reports are laid out as PDFs."""
