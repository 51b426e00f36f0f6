"""Serves what the explore page asks for. Its routes, under /page, are private."""
