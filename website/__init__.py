"""The builder of the static site. docs/site.md describes it."""
