Creator "flowtype"
Version 3
graph [
  directed 1
  multigraph 1
  node_capacity "capacity"
  edge_attribute [ key "directed" name "directed" type "text" ]
  node_attribute [ key "limit" name "limit" type "number" ]
  edge_twoway "twoway"
  source "Z&#252;rich &#26481;&#20140;"
  sink "end"
  node [ id 0 label "Z&#252;rich &#26481;&#20140;" x 0 y 0 ]
  node [ id 1 label "say &#34;hi&#34; &#38; &#92; [go]" x 1.5 y 1 capacity 4.5 limit 4.5 ]
  node [ id 2 label "=1+1" x 1.5 y -1 ]
  node [ id 3 label "two&#10;lines, padded" x 3 y 0.0000001 ]
  node [ id 4 label "007" x 3 y -2.25 ]
  node [ id 5 label "end" x 123456.789 y 0 ]
  edge [ source 0 target 1 capacity 10 flow 4.5 cut 0 directed "true" ]
  edge [ source 0 target 2 capacity 2.5 lower 1 flow 2.5 cut 1 directed "true" ]
  edge [ source 0 target 2 capacity 0.1 flow 0.1 cut 1 directed "true" ]
  edge [ source 3 target 1 capacity 7 twoway 1 flow -4.5 cut 0 directed "false" ]
  edge [ source 2 target 4 capacity +INF flow 2.6 cut 0 directed "true" ]
  edge [ source 3 target 5 capacity 8 lower 0.5 flow 4.5 cut 0 directed "true" ]
  edge [ source 4 target 5 capacity 6 twoway 1 flow 2.6 cut 0 directed "false" ]
  edge [ source 4 target 4 capacity 3 flow 0 cut 0 directed "true" ]
]
