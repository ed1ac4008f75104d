"""Decision networks, strategies and the metric between them."""
