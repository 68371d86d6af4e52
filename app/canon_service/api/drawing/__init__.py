"""The route `draw`. Only `route` imports FastAPI: the rest runs in the workers."""
