"""A constant, since `python app.py` runs where the package has no installed metadata."""

VERSION = "0.1.0"
