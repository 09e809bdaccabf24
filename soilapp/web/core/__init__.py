"""What every view stands on: the request's lab and user, access, form fields, and sending a form to the lab."""
