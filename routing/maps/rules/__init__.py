"""The rules of the road, from tags to copied nodes."""
