"""Runs user studies: their protocol, their page, their database of answers and their exports."""
