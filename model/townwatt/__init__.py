"""Design a self-sufficient energy system."""
