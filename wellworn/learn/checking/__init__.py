"""Tries a student's MPNSP method against the exact answer, for `wellworn check`."""
