"""The equations, in PuLP: one file a technology, one a policy."""
