"""Files in, one clean aligned table out."""
