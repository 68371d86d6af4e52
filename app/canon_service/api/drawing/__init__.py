"""`POST /v1/draw`. Only `route` imports FastAPI: the rest runs in the workers."""
