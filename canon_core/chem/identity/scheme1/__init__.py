"""The rules of identity that only scheme m1 has, since it keeps bond orders and charges."""
