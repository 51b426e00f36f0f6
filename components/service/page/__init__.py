"""Serves what the explore page asks for. Its routes, under /page, are private.

Begin with answers.py, in which a painting becomes routes.
"""
