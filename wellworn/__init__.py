"""The Wellworn application: its command, and a folder for each feature of the web app.

The package is private. Python programs use `routing` and `components.Planner`.
"""
