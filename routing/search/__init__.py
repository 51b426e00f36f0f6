"""The searches. A hash of this folder keys the cache of their compiled kernels."""
