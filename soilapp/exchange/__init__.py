"""Files in and out: tables, AGS4 and DIGGS."""
