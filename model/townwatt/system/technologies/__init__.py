"""One file a technology. Each adds its capacities, flows and rows to a system."""
