"""Running the app on a machine: the server and what it looks after."""
