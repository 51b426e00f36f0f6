"""Runs Section 5 of the paper on any map: a workload, jobs that time it, and a report."""
