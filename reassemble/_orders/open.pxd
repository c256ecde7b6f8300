# A cluster on the stack in fronts.py: its ports, and where its share of each pending list starts.

from reassemble._ctypes cimport Int

ctypedef struct Open:
    Int ports, pivots, edges, children
