"""Tables of text: what their rows stand for, and which column holds what.

`layout.py` weighs all the evidence, and no reader guesses for itself. Where two readings would give
different keys, the table is refused with the name of the option that settles it.
"""
