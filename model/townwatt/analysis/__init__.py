"""Designs, their replay on every hour, sweeps, and the figures that describe them."""
