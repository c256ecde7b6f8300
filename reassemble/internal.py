"""All that `flowtype` uses beyond the public names. Nothing here is promised to users."""

from reassemble import _threads as threads
from reassemble._graphs.expansion import Expansion, expand
from reassemble._graphs.given import NetworkxGraph, as_given, node_positions
from reassemble._graphs.graph import Array, Graph, filled, group, leaders, nearest, simplify
from reassemble._graphs.layers import Layers, peel
from reassemble._graphs.plane import Plane, embed, trace_faces
from reassemble._orders.dissection import dissection_order
from reassemble._orders.elimination import coarsened, enclosing_order, far_ends, greedy_order
from reassemble._orders.fronts import Fronts, group_into_fronts
from reassemble._orders.ks import ks_order
from reassemble._orders.ks_quartic import quartic_order
from reassemble._orders.order import Order
from reassemble._threads import set_threads
from reassemble._trees.alpha import alpha_of, splices
from reassemble._trees.levels import edge_levels, orbit
from reassemble._trees.tree import anatomy_of
