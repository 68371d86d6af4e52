"""The commands: each reads its arguments, asks the backend, and prints the answer."""
