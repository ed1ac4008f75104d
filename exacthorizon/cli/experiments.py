"""The command that reruns the report's experiments."""
