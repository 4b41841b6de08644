version: 1
site:
  stations:
    P1: {x: 0, y: 0}
    J: {x: 12, y: 0}
    C1: {x: 12, y: 18, yaw: 1.57}
    C2: {x: 24, y: 0}
  lanes:
    - {from: P1, to: J}
    - {from: J, to: C1, length: 21}
    - {from: J, to: C2}
    - {from: C1, to: P1, one_way: true}
fleet:
  speed: 1.5
  attach_time: 6
  detach_time: 7
  load_time: 20
  unload_time: 15
  carriers: {c1: J, c2: C2}
  shuttles: {s1: C1, s2: P1}
objective: {distance_weight: 0.3}
tasks:
  - {id: T1, source: P1, destination: C1, due: 100, unload_time: 60}
  - {id: 007, source: P1, destination: C2, release: 150, due: 180, weight: 2}
  - {id: T3, source: C2, destination: P1}
