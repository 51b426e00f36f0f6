"""Runs user studies: their protocol, their database of answers, and their exports. No Dash."""
