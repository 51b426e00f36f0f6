"""Styles, scripts, fonts and icons. A package, so that it is found wherever it is installed."""
