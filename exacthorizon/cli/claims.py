"""The command that verifies the report's claims."""
