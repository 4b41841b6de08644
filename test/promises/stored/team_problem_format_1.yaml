version: 1
site: {stations: [dock, bay], distances: [[0, 30], [36, 0]]}
robots:
  crane_1: {type: crane, at: dock, speed: 0.8}
  truck_1: {type: truck, at: bay}
objective: {distance_weight: 0.4, return_to_start: true}
tasks:
  - {id: L1, at: bay, needs: {crane: 1, truck: 1}, duration: 40, due: 80, weight: 3}
  - {id: L2, at: dock, needs: {truck: 1}, release: 35}
