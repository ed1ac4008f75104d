"""The report's claims, each with the checks from which its verdict is worked out."""
