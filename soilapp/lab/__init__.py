"""What people do in the lab, a function each, with its SQL."""
