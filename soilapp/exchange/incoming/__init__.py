"""Reading a user's file: AGS4, schedules and sheets of masses. `any_file` is the way in."""
