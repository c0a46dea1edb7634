"""Solves in warm worker processes, with progress, Cancel and a cache of results."""

from townwatt.jobs.pool import Pool, Ticket

__all__ = ["Pool", "Ticket"]
