"""The claims themselves, by topic. Each is followed by its checks."""
