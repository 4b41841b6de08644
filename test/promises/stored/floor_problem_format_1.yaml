version: 1
site:
  stations:
    W: {x: 0, y: 0}
    M: {x: 20, y: 0}
    E: {x: 40, y: 0}
    N: {x: 20, y: 15}
    S: {x: 20, y: -15}
    A: {x: -6, y: 0}
    B: {x: 46, y: 0}
    K1: {x: -4, y: -5}
    K2: {x: 44, y: -5}
    K3: {x: -4, y: 5}
    K4: {x: 44, y: 5}
  lanes:
    - {from: A, to: W}
    - {from: W, to: M}
    - {from: M, to: E}
    - {from: E, to: B}
    - {from: W, to: N}
    - {from: N, to: E}
    - {from: W, to: S}
    - {from: S, to: E}
    - {from: K1, to: W}
    - {from: K3, to: W}
    - {from: K2, to: E}
    - {from: K4, to: E}
traffic: {radius: 0.5, parking: [K1, K2, K3, K4], drive_through: [c1]}
charging: {chargers: [K4], runtime: 3000, charge_time: 600}
fleet:
  speed: 1
  attach_time: 2
  detach_time: 2
  load_time: 4
  carriers: {c1: K1, c2: K2, c3: K4}
  shuttles: {s1: A, s2: B}
