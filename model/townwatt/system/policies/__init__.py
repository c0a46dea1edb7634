"""One file a policy. Each adds rows to a system that is otherwise complete."""
