"""Typed, frozen settings, and the catalogues that fill them."""
