"""The command that writes the tutorials."""
