"""The pages for projects and samples: receiving them, taking them on site, their photos and their labels."""
