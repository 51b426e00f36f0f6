"""Holds the version. It is not read from metadata, since `python app.py` needs no install."""

VERSION = "0.1.0"
