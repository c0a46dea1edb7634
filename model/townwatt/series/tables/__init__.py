"""From bytes to cells, and from cells to numbers and times. Nothing here knows what the numbers mean."""
