"""The bench pages of a water content test, from choosing the specimen to the result."""
