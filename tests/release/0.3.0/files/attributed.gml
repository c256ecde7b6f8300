Creator "flowtype"
Version 3
graph [
  directed 1
  edge_attribute [ key "oneway" name "oneway" type "text" ]
  edge_attribute [ key "duct" name "duct" type "text" ]
  edge_attribute [ key "km" name "km" type "number" ]
  edge_twoway "twoway"
  node [ id 0 label "s" ]
  node [ id 1 label "a" ]
  node [ id 2 label "t" ]
  edge [ source 0 target 1 capacity 4 oneway "yes" duct "north;deep" km 1.5 ]
  edge [ source 1 target 2 capacity 2.5 twoway 1 oneway "no" duct "=1+1" ]
]
