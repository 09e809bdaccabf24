"""Tests of importing and exporting files: sheets of masses, schedules, AGS and DIGGS."""
