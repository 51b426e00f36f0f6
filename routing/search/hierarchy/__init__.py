"""A customisable contraction hierarchy (Dibbelt, Strasser and Wagner, 2016).

`contraction` orders the nodes and adds shortcuts, whatever the costs. `customisation` then gives
the shortcuts their costs, and `potential` reads distances off them.
"""
