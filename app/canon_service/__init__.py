"""The Canon Index service and its command line. Nothing here is a public Python API."""
