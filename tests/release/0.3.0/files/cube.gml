# The cube: two nested cycles joined by four spokes, as in the first example of Kfoury and Sisson.
graph [
  directed 0
  source "a"
  sink "f"
  node [ id 0 label "a" x -2 y 2 ]
  node [ id 1 label "b" x -1 y 1 ]
  node [ id 2 label "c" x 2 y 2 ]
  node [ id 3 label "d" x 1 y 1 ]
  node [ id 4 label "e" x 2 y -2 ]
  node [ id 5 label "f" x 1 y -1 ]
  node [ id 6 label "g" x -2 y -2 ]
  node [ id 7 label "h" x -1 y -1 ]
  edge [ source 0 target 2 capacity 9 ]
  edge [ source 2 target 4 capacity 3 ]
  edge [ source 4 target 6 capacity 5 ]
  edge [ source 6 target 0 capacity 8 ]
  edge [ source 1 target 3 capacity 4 ]
  edge [ source 3 target 5 capacity 8 ]
  edge [ source 5 target 7 capacity 7 ]
  edge [ source 7 target 1 capacity 2 ]
  edge [ source 0 target 1 capacity 7 ]
  edge [ source 2 target 3 capacity 3 ]
  edge [ source 4 target 5 capacity 9 ]
  edge [ source 6 target 7 capacity 6 ]
]
