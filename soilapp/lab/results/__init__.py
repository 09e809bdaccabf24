"""What happens to a finished test: review, correction, reports and invoicing."""
