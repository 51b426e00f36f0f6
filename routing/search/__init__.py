"""The searches. `front` has the default ones, and `methods` the paper's. See docs/one-query.md."""
