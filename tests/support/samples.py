"""One small network in every format. The flow from its first vertex to its last is 12.75."""

import io
import re

import flowtype

NAMES = ["Zürich", "Genève", "Köln"]
EDGES = [(0, 1, 1200.5), (1, 2, 12.5), (0, 2, 0.25)]

SAMPLES = {
    "gml": """\
graph [
  directed 1
  node [ id 1 label "Zürich" ]
  node [ id 2 label "Genève" ]
  node [ id 3 label "Köln" ]
  edge [ source 1 target 2 capacity 1200.5 ]
  edge [ source 2 target 3 capacity 12.5 ]
  edge [ source 1 target 3 capacity 0.25 ]
]
""",
    "graphml": """\
<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="d0" for="edge" attr.name="capacity" attr.type="double"/>
<graph edgedefault="directed">
<node id="Zürich"/> <node id="Genève"/> <node id="Köln"/>
<edge source="Zürich" target="Genève"> <data key="d0">1200.5</data> </edge>
<edge source="Genève" target="Köln"> <data key="d0">12.5</data> </edge>
<edge source="Zürich" target="Köln"> <data key="d0">0.25</data> </edge>
</graph>
</graphml>
""",
    "dimacs": """\
c Zürich to Köln
p max 3 3
n 1 s
n 3 t
a 1 2 1200.5
a 2 3 12.5
a 1 3 0.25
""",
    "csv": """\
from,to,capacity
Zürich,Genève,1200.5
Genève,Köln,12.5
Zürich,Köln,0.25
""",
    "json": """\
{"directed": true, "multigraph": false, "graph": {},
 "nodes": [{"id": "Zürich"}, {"id": "Genève"}, {"id": "Köln"}],
 "edges": [
  {"source": "Zürich", "target": "Genève", "capacity": 1200.5},
  {"source": "Genève", "target": "Köln", "capacity": 12.5},
  {"source": "Zürich", "target": "Köln", "capacity": 0.25}]}
""",
    "sndlib": """\
?SNDlib native format; type: network; version: 1.0
NODES (
  Zürich ( 8.5 47.4 )
  Genève ( 6.1 46.2 )
  Köln ( 7.0 50.9 )
)
LINKS (
  L1 ( Zürich Genève ) 1200.5 0 0 0 ( 40 1 )
  L2 ( Genève Köln ) 12.5 0 0 0 ( )
  L3 ( Zürich Köln ) 0.25 0 0 0 ( 40 1 160 3 )
)
DEMANDS (
  D1 ( Zürich Köln ) 1 99 UNLIMITED
)
""",
    "sndlib xml": """\
<network xmlns="http://sndlib.zib.de/network" version="1.0">
<networkStructure>
<nodes> <node id="Zürich"/> <node id="Genève"/> <node id="Köln"/> </nodes>
<links>
<link id="L1"> <source>Zürich</source> <target>Genève</target>
 <preInstalledModule> <capacity>1200.5</capacity> </preInstalledModule> </link>
<link id="L2"> <source>Genève</source> <target>Köln</target> <preInstalledModule><capacity>12.5\
</capacity></preInstalledModule> </link>
<link id="L3"> <source>Zürich</source> <target>Köln</target>
 <additionalModules> <addModule> <capacity>40</capacity> </addModule> </additionalModules>
 <preInstalledModule> <capacity>0.25</capacity> </preInstalledModule> </link>
</links>
</networkStructure>
<demands> <demand id="D1"> <source>Zürich</source> <target>Köln</target> </demand> </demands>
</network>
""",
    "tntp": """\
<NUMBER OF NODES> 3
<NUMBER OF LINKS> 3
<END OF METADATA>
~ Zürich to Köln
~\tinit_node\tterm_node\tcapacity\tlength\t;
\t1\t2\t1200.5\t6\t;
\t2\t3\t12.5\t4\t;
\t1\t3\t0.25\t5\t;
""",
}


def read(content, **options):
    """A network from text or bytes that have no file name to tell their format."""
    data = content.encode() if isinstance(content, str) else content
    return flowtype.read(io.BytesIO(data), **options)


def edges(network):
    columns = network.tails, network.heads, network.capacities
    return list(zip(*(column.tolist() for column in columns), strict=True))


def named_edges(network):
    return [(network.names[u], network.names[v], capacity) for u, v, capacity in edges(network)]


_PIECES = [
    *'[]{}()<>",;:#~\\/&-+.eE0 \t\n',
    "\xa0",
    "\ufeff",
    "9" * 30,
    "null",
    "inf",
    "id",
    "node",
]


def mutated(text, rng):
    """With some characters, words or lines dropped, copied or replaced."""
    for _ in range(rng.choice([1, 1, 2, 5])):
        parts = re.findall(rng.choice([r"(?s).", r"\w+|\W", r".*\n?"]), text) or [""]
        at, new = rng.randrange(len(parts)), rng.choice([[], _PIECES, parts])
        parts[at : at + rng.choice([0, 1, 1, 3, 999])] = new and [rng.choice(new)]
        text = "".join(parts)
    return text
