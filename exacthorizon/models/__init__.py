"""The shipped models. Each is a `Network`, with no more standing than a user's own."""
