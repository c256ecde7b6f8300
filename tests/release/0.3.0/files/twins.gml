Creator "flowtype"
Version 1
graph [
  directed 0
  source "id:4"
  sink "id:x"
  node [ id 4 label "a" ]
  node [ id "x" label "a" ]
  edge [ source 4 target "x" capacity 4611686018427387903 ]
]
