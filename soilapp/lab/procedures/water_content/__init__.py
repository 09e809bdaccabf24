"""The water content test: its steps, its facts and its statement. Other methods use it for their tins."""
