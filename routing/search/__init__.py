"""The searches. Every compiled kernel lives in this folder, whose hash keys their cache."""
