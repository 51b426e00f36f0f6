"""Routes many trips at once: their ends are snapped in bulk, and searched in batches."""
