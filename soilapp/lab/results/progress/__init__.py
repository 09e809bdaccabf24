"""How far each test, sample and project has got, from expected to issued, and what is late."""
