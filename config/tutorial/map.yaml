# A made-up hall as an Open-RMF navigation graph: a ring of aisles, with a side lane to each stop.
building_name: hall
levels:
  ground:
    vertices:
      - [0, 0, {name: SW}]
      - [15, 0, {name: S}]
      - [30, 0, {name: SE}]
      - [30, 12, {name: NE}]
      - [15, 12, {name: N}]
      - [0, 12, {name: NW}]
      - [-4, 0, {name: press_1}]
      - [-4, 12, {name: press_2}]
      - [34, 0, {name: oven_1}]
      - [34, 12, {name: oven_2}]
      - [15, 16, {name: oven_3}]
      - [0, -4, {name: bay_1}]
      - [15, -4, {name: bay_2}]
      - [30, -4, {name: bay_3}]
      - [0, 16, {name: bay_4}]
    lanes: [ # by the vertices' numbers from 0, once for each direction
      [0, 1, {}], [1, 0, {}], [1, 2, {}], [2, 1, {}],
      [2, 3, {}], [3, 2, {}], [3, 4, {}], [4, 3, {}],
      [4, 5, {}], [5, 4, {}], [5, 0, {}], [0, 5, {}],
      [1, 4, {}], [4, 1, {}], [0, 6, {}], [6, 0, {}],
      [5, 7, {}], [7, 5, {}], [2, 8, {}], [8, 2, {}],
      [3, 9, {}], [9, 3, {}], [4, 10, {}], [10, 4, {}],
      [0, 11, {}], [11, 0, {}], [1, 12, {}], [12, 1, {}],
      [2, 13, {}], [13, 2, {}], [5, 14, {}], [14, 5, {}],
    ]
