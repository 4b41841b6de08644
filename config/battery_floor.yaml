# The plant of battery_plant.yaml as a real floor: its lanes are single, so carriers must take turns.
# Plates go from pasting chambers (P) to curing chambers (C), and idle carriers park (K).
# The layout and the tasks are made up. Lengths are in metres, times in seconds.
version: 1
site:
  room: 1 # shuttles that a chamber holds
  stations:
    # Junctions of the three aisles.
    J00: {x: 0, y: 0}
    J01: {x: 12, y: 0}
    J02: {x: 24, y: 0}
    J03: {x: 36, y: 0}
    J04: {x: 48, y: 0}
    J05: {x: 60, y: 0}
    J06: {x: 72, y: 0}
    J10: {x: 0, y: 16}
    J11: {x: 12, y: 16}
    J12: {x: 24, y: 16}
    J13: {x: 36, y: 16}
    J14: {x: 48, y: 16}
    J15: {x: 60, y: 16}
    J16: {x: 72, y: 16}
    J20: {x: 0, y: 32}
    J21: {x: 12, y: 32}
    J22: {x: 24, y: 32}
    J23: {x: 36, y: 32}
    J24: {x: 48, y: 32}
    J25: {x: 60, y: 32}
    J26: {x: 72, y: 32}
    # Pasting chambers.
    P1: {x: 12, y: -4, yaw: -1.57}
    P2: {x: 24, y: -4, yaw: -1.57}
    P3: {x: 48, y: -4, yaw: -1.57}
    P4: {x: 60, y: -4, yaw: -1.57}
    # Curing chambers.
    C1: {x: 12, y: 12, yaw: -1.57}
    C2: {x: 12, y: 20, yaw: 1.57}
    C3: {x: 24, y: 12, yaw: -1.57}
    C4: {x: 24, y: 20, yaw: 1.57}
    C5: {x: 48, y: 12, yaw: -1.57}
    C6: {x: 48, y: 20, yaw: 1.57}
    C7: {x: 60, y: 12, yaw: -1.57}
    C8: {x: 60, y: 20, yaw: 1.57}
    C9: {x: 12, y: 28, yaw: -1.57}
    C10: {x: 12, y: 36, yaw: 1.57}
    C11: {x: 24, y: 28, yaw: -1.57}
    C12: {x: 24, y: 36, yaw: 1.57}
    C13: {x: 48, y: 28, yaw: -1.57}
    C14: {x: 48, y: 36, yaw: 1.57}
    C15: {x: 60, y: 28, yaw: -1.57}
    C16: {x: 60, y: 36, yaw: 1.57}
    # Parking places, each on a side lane so that a carrier there is in nobody's way.
    K1: {x: 12, y: 4}
    K2: {x: 24, y: 4}
    K3: {x: 48, y: 4}
    K4: {x: 60, y: 4}
  lanes:
    - {from: J00, to: J01}
    - {from: J01, to: J02}
    - {from: J02, to: J03}
    - {from: J03, to: J04}
    - {from: J04, to: J05}
    - {from: J05, to: J06}
    - {from: J10, to: J11}
    - {from: J11, to: J12}
    - {from: J12, to: J13}
    - {from: J13, to: J14}
    - {from: J14, to: J15}
    - {from: J15, to: J16}
    - {from: J20, to: J21}
    - {from: J21, to: J22}
    - {from: J22, to: J23}
    - {from: J23, to: J24}
    - {from: J24, to: J25}
    - {from: J25, to: J26}
    - {from: J00, to: J10}
    - {from: J03, to: J13}
    - {from: J06, to: J16}
    - {from: J10, to: J20}
    - {from: J13, to: J23}
    - {from: J16, to: J26}
    - {from: J01, to: P1}
    - {from: J02, to: P2}
    - {from: J04, to: P3}
    - {from: J05, to: P4}
    - {from: J11, to: C1}
    - {from: J11, to: C2}
    - {from: J12, to: C3}
    - {from: J12, to: C4}
    - {from: J14, to: C5}
    - {from: J14, to: C6}
    - {from: J15, to: C7}
    - {from: J15, to: C8}
    - {from: J21, to: C9}
    - {from: J21, to: C10}
    - {from: J22, to: C11}
    - {from: J22, to: C12}
    - {from: J24, to: C13}
    - {from: J24, to: C14}
    - {from: J25, to: C15}
    - {from: J25, to: C16}
    - {from: J01, to: K1}
    - {from: J02, to: K2}
    - {from: J04, to: K3}
    - {from: J05, to: K4}
traffic:
  radius: 0.8 # of a loaded pair, with its margin
  parking: [K1, K2, K3, K4]
  drive_through: all # these carriers do not stop between stretches
fleet:
  speed: 1.2
  acceleration: 0.5 # m/s², also for braking
  turn_rate: 0.6 # rad/s, on the spot
  reverses: true
  attach_time: 8
  detach_time: 8
  load_time: 30
  carriers:
    carrier_1: K1
    carrier_2: K2
    carrier_3: K3
    carrier_4: K4
  shuttles:
    shuttle_1: C1
    shuttle_2: C2
    shuttle_3: C3
    shuttle_4: C7
    shuttle_5: C9
    shuttle_6: C11
    shuttle_7: C13
    shuttle_8: C16
objective: {distance_weight: 0.4}
tasks:
  - {id: T1, source: P1, destination: C7, unload_time: 87, due: 627}
  - {id: T2, source: P1, destination: C3, unload_time: 112, due: 662}
  - {id: T3, source: P1, destination: C7, unload_time: 103, due: 673}
  - {id: T4, source: P4, destination: C11, unload_time: 99, due: 705}
  - {id: T5, source: P4, destination: C12, unload_time: 78, due: 711}
  - {id: T6, source: P2, destination: C6, unload_time: 129, due: 719}
  - {id: T7, source: P2, destination: C3, unload_time: 113, due: 751}
  - {id: T8, source: P3, destination: C16, unload_time: 83, due: 813}
  - {id: T9, source: P4, destination: C10, unload_time: 117, due: 830}
  - {id: T10, source: P1, destination: C4, unload_time: 105, due: 934}
  - {id: T11, source: P4, destination: C6, unload_time: 83, due: 957}
  - {id: T12, source: P2, destination: C16, unload_time: 93, due: 992}
  - {id: T13, source: P1, destination: C3, unload_time: 111, due: 1035}
  - {id: T14, source: P3, destination: C11, unload_time: 128, due: 1175}
  - {id: T15, source: P3, destination: C16, unload_time: 114, due: 1304}
  - {id: T16, source: P4, destination: C3, unload_time: 51, due: 1328}
  - {id: T17, source: P3, destination: C16, unload_time: 129, due: 1336}
  - {id: T18, source: P1, destination: C2, unload_time: 129, due: 1402}
  - {id: T19, source: P3, destination: C15, unload_time: 76, due: 1591}
  - {id: T20, source: P4, destination: C12, unload_time: 42, due: 1662}
  - {id: T21, source: P4, destination: C12, unload_time: 61, due: 1879}
  - {id: T22, source: P1, destination: C16, unload_time: 47, due: 1998}
  - {id: T23, source: P2, destination: C10, unload_time: 56, due: 2081}
  - {id: T24, source: P2, destination: C13, unload_time: 90, due: 2084}
  - {id: T25, source: P4, destination: C3, unload_time: 61, due: 2105}
  - {id: T26, source: P4, destination: C13, unload_time: 110, due: 2140}
  - {id: T27, source: P3, destination: C5, unload_time: 95, due: 2422}
  - {id: T28, source: P3, destination: C14, unload_time: 85, due: 2549}
  - {id: T29, source: P4, destination: C8, unload_time: 59, due: 2587}
  - {id: T30, source: P1, destination: C6, unload_time: 59, due: 2610}
  - {id: T31, source: P2, destination: C8, unload_time: 41, due: 2624}
  - {id: T32, source: P4, destination: C6, unload_time: 73, due: 2643}
  - {id: T33, source: P3, destination: C1, unload_time: 58, due: 2665}
  - {id: T34, source: P4, destination: C12, unload_time: 118, due: 2686}
  - {id: T35, source: P3, destination: C5, unload_time: 128, due: 2709}
  - {id: T36, source: P1, destination: C15, unload_time: 127, due: 2709}
  - {id: T37, source: P4, destination: C13, unload_time: 91, due: 2721}
  - {id: T38, source: P4, destination: C4, unload_time: 101, due: 2879}
  - {id: T39, source: P4, destination: C2, unload_time: 64, due: 2892}
  - {id: T40, source: P1, destination: C7, unload_time: 96, due: 3087}
