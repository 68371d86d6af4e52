"""The history of a collection: writing its events, and reading them."""
