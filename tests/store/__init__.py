"""Tests of the database's schema and row types, and of opening a lab that an earlier release stored."""
