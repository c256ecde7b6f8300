# Where an invented town's raw water comes from. Amounts are in megalitres a day.
graph [
  directed 1
  node [ id 0 label "river" ]
  node [ id 1 label "wells" ]
  node [ id 2 label "screen" ]
  node [ id 3 label "header" ]
  node [ id 4 label "raw1" ]
  node [ id 5 label "raw2" ]
  edge [ source 0 target 2 capacity 70 ]
  edge [ source 1 target 3 capacity 25 ]
  edge [ source 2 target 3 capacity 20 ]
  edge [ source 2 target 4 capacity 60 ]
  edge [ source 3 target 5 capacity 50 ]
]
