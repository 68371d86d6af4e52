"""The routes: each takes a request, calls one function and shapes the answer."""
