"""Reports, label sheets and charts."""
