# A made-up hall of 36 by 20 m: presses in the west, ovens in the east and north, and racks between.
image: map.png
mode: trinary
resolution: 0.05
origin: [0, 0, 0]
negate: 0
occupied_thresh: 0.65
free_thresh: 0.196
