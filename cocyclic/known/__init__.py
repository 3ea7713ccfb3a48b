"""Answers that need no search: the census, and constructions. No search imports this. See docs/census.md."""
