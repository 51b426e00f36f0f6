"""Runs and judges an MPNSP method that a user wrote. docs/own-method.md says how to write one."""
