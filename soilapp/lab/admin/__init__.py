"""What a manager sets up: people and their sign-ins, the lab's settings, and its profiles."""
