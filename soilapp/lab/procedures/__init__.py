"""A package for each method, with the steps of its test and the making of its statement, and what they share."""
