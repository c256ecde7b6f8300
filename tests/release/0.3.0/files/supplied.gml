Creator "flowtype"
Version 2
graph [
  directed 1
  node_zone "zone"
  node_supply "supply"
  node_demand "demand"
  node [ id 0 label "0" supply 20 ]
  node [ id 1 label "1" zone 1 ]
  node [ id 2 label "2" demand 1 ]
  node [ id 3 label "3" demand 8 ]
  edge [ source 0 target 1 capacity 9 ]
  edge [ source 1 target 3 capacity 9 ]
  edge [ source 0 target 2 capacity 4 ]
  edge [ source 2 target 3 capacity 2.5 ]
]
