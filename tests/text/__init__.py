"""Tests of reading what people type and what scanners and balances send. They need no lab."""
