# The town's mains. Lower bounds are what each district needs, and little can be pumped uphill.
graph [
  directed 1
  node [ id 0 label "low_main" ]
  node [ id 1 label "high_main" ]
  node [ id 2 label "centre" ]
  node [ id 3 label "hill" ]
  node [ id 4 label "homes" ]
  node [ id 5 label "hospital" ]
  edge [ source 0 target 2 capacity 60 ]
  edge [ source 1 target 3 capacity 50 ]
  edge [ source 2 target 3 capacity 5 ]
  edge [ source 2 target 4 capacity 60 lower 30 ]
  edge [ source 3 target 5 capacity 45 lower 40 ]
]
