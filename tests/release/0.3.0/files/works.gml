# A treatment works with two separate lines. A filter must never run dry.
graph [
  directed 1
  node [ id 0 label "feed1" ]
  node [ id 1 label "feed2" ]
  node [ id 2 label "filter1" ]
  node [ id 3 label "filter2" ]
  node [ id 4 label "tank1" ]
  node [ id 5 label "tank2" ]
  node [ id 6 label "west" ]
  node [ id 7 label "east" ]
  edge [ source 0 target 2 capacity 60 ]
  edge [ source 1 target 3 capacity 50 ]
  edge [ source 2 target 4 capacity 55 lower 10 ]
  edge [ source 3 target 5 capacity 30 lower 10 ]
  edge [ source 4 target 6 capacity 60 ]
  edge [ source 5 target 7 capacity 50 ]
]
