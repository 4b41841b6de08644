# A small plant with a roller door between its two halls, and a press that must say "ready".
# plc.yaml wires both to PLCs. See docs/equipment.md.
version: 1
site:
  stations:
    K1: {x: 0, y: -4}
    K2: {x: 4, y: -4}
    store_1: {x: 0, y: 4}
    store_2: {x: 4, y: 4}
    J1: {x: 0, y: 0}
    J2: {x: 4, y: 0}
    J3: {x: 12, y: 0}
    J4: {x: 16, y: 0}
    J5: {x: 22, y: 0}
    J6: {x: 26, y: 0}
    press: {x: 22, y: 4}
    blanks: {x: 26, y: 4}
    K3: {x: 22, y: -4}
  lanes:
    - {from: K1, to: J1}
    - {from: store_1, to: J1}
    - {from: J1, to: J2}
    - {from: K2, to: J2}
    - {from: store_2, to: J2}
    - {from: J2, to: J3}
    - {from: J3, to: J4}
    - {from: J4, to: J5}
    - {from: press, to: J5}
    - {from: K3, to: J5}
    - {from: J5, to: J6}
    - {from: blanks, to: J6}
traffic:
  radius: 0.6
  parking: [K1, K2, K3]
  drive_through: all
equipment:
  roller_door: {guards: [J3, J4], time: 6}
  press_1: {at: press, steps: [load], time: 4, timeout: 120}
fleet:
  attach_time: 4
  detach_time: 4
  load_time: 12
  unload_time: 5
  carriers: {carrier_1: K1, carrier_2: K2}
  shuttles: {shuttle_1: store_1, shuttle_2: store_2, shuttle_3: blanks}
tasks:
  - {id: T1, source: press, destination: store_1, due: 120}
  - {id: T2, source: store_2, destination: blanks, due: 120}
  - {id: T3, source: press, destination: store_2, due: 240}
  - {id: T4, source: store_1, destination: blanks, due: 240}
  - {id: T5, source: press, destination: store_1, due: 360}
  - {id: T6, source: press, destination: store_2, due: 360}
