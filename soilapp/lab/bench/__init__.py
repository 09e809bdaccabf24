"""Work on many tins at once: the day's lists, ovens, trays and the paper sheet."""
