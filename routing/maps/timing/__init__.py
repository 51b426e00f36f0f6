"""Works out delays and turn costs. `timed` puts them into a network."""
