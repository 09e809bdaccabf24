"""What every test has, whatever its method: a specimen, readings, and often a tin."""
