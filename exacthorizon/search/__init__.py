"""The forward search, its stopping rules, and the questions that it answers. It knows no model."""
