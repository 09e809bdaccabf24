"""Projects and their samples, from the site to disposal: where each is kept, and which tests it waits for."""
