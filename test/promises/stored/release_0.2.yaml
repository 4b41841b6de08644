# The public interface of release 0.2.0. Users' programs rely on it, so never change this file.
names:
  ahasp_planner:
    DeadlockError:
      parameters: [cycle]
      members: {}
      bases: [Exception, BaseException]
    InputError:
      parameters: [cause, place=(), file='', line=None]
      members: {}
      bases: [ValueError, Exception, BaseException]
    Plan:
      parameters: [routes, tasks, cost, distance, tardiness, statistics=None, tracks=None, batteries=None, run=False]
      members: {routes: null, tasks: null, cost: null, distance: null, tardiness: null, statistics: null, tracks: null,
        batteries: null, run: null}
      bases: [Generic]
    Problem:
      parameters: [site, fleet, tasks=(), objective=..., traffic=None, charging=None]
      members:
        site: null
        fleet: null
        tasks: null
        objective: null
        traffic: null
        charging: null
        tasks_by_id: null
        starts: null
        kinds: null
        needs: [self, task_id]
        unload_time: [self, task]
        timing: [self, task, carrier, shuttle, free]
        fire: [self, task_id, agvs, free]
        way_home: [self, routes]
        plan_of: [self, timings]
      bases: []
    Task:
      parameters: [id, source, destination, '*', due=None, release=0.0, weight=1.0, unload_time=None]
      members:
        id: null
        due: null
        release: null
        weight: null
        tardiness: [self, done]
        source: null
        destination: null
        unload_time: null
        stations: null
      bases: []
    TeamProblem:
      parameters: [site, robots, tasks=(), objective=...]
      members:
        site: null
        robots: null
        tasks: null
        objective: null
        tasks_by_id: null
        starts: null
        kinds: null
        needs: [self, task_id]
        fire: [self, task_id, agvs, free]
        way_home: [self, routes]
      bases: []
    TeamTask:
      parameters: [id, at, needs, '*', due=None, release=0.0, weight=1.0, duration=0.0]
      members:
        id: null
        due: null
        release: null
        weight: null
        tardiness: [self, done]
        at: null
        needs: null
        duration: null
        stations: null
      bases: []
    decode:
      parameters: [problem, routes]
    read_problem:
      parameters: [path]
    read_tasks:
      parameters: [path, start=None, plant=None, '*', data=None, sheet=None, encoding=None, columns=None, lasting_ids=False,
        stations=()]
    solve:
      parameters: [problem, '*', time_limit=None, iterations=None, seed=0, threads=1, method='pn-alns', parameters=None,
        start=None, stop=None, progress=None]
    write_plan:
      parameters: [plan, path]
  ahasp_planner.model:
    AnyProblem: {}
    Charging:
      parameters: [chargers, runtime=14400.0, charge_time=3600.0, reserve=0.15]
      members: {chargers: null, runtime: null, charge_time: null, reserve: null}
      bases: []
    Fleet:
      parameters: [carriers, shuttles, speed=1.2, attach_time=8.0, detach_time=8.0, load_time=30.0, unload_time=0.0,
        free_at=<factory>]
      members: {carriers: null, shuttles: null, speed: null, attach_time: null, detach_time: null, load_time: null,
        unload_time: null, free_at: null}
      bases: []
    Free:
      parameters: [station, time]
      members: {station: null, time: null}
      bases: [tuple]
    InputError:
      parameters: [cause, place=(), file='', line=None]
      members: {}
      bases: [ValueError, Exception, BaseException]
    Lane:
      parameters: [start, end, length=None, speed=None]
      members: {start: null, end: null, length: null, speed: null}
      bases: []
    LaneSite:
      parameters: [stations, lanes, aliases=None, marks=None, ids=None]
      members:
        lanes: null
        ids: null
        has_coordinates: null
        lowest_limit: null
        marks: null
        distance: [self, start, end]
        path: [self, start, end]
        distances: [self, names]
        travel_time: [self, start, end, speed]
        travel_times: [self, names, speed]
        group: [self, name]
        name_of: [self, name_or_id]
        check_known: [self, name, '*place']
        check_usable: [self, name, home, '*place']
      bases: [Site, ABC]
    MatrixSite:
      parameters: [stations, matrix, has_coordinates=False]
      members:
        lanes: null
        ids: null
        has_coordinates: null
        lowest_limit: null
        marks: null
        distance: [self, start, end]
        path: [self, start, end]
        distances: [self, names]
        travel_time: [self, start, end, speed]
        travel_times: [self, names, speed]
        group: [self, name]
        name_of: [self, name_or_id]
        check_known: [self, name, '*place']
        check_usable: [self, name, home, '*place']
      bases: [Site, ABC]
    Objective:
      parameters: [distance_weight=0.4, return_to_start=False]
      members:
        distance_weight: null
        return_to_start: null
        cost: [self, distance, tardiness]
        totals: [self, timings, way_home=0.0]
      bases: []
    OpenSite:
      parameters: [stations]
      members:
        lanes: null
        ids: null
        has_coordinates: null
        lowest_limit: null
        marks: null
        distance: [self, start, end]
        path: [self, start, end]
        distances: [self, names]
        travel_time: [self, start, end, speed]
        travel_times: [self, names, speed]
        group: [self, name]
        name_of: [self, name_or_id]
        check_known: [self, name, '*place']
        check_usable: [self, name, home, '*place']
      bases: [Site, ABC]
    Plan:
      parameters: [routes, tasks, cost, distance, tardiness, statistics=None, tracks=None, batteries=None, run=False]
      members: {routes: null, tasks: null, cost: null, distance: null, tardiness: null, statistics: null, tracks: null,
        batteries: null, run: null}
      bases: [Generic]
    Problem:
      parameters: [site, fleet, tasks=(), objective=..., traffic=None, charging=None]
      members:
        site: null
        fleet: null
        tasks: null
        objective: null
        traffic: null
        charging: null
        tasks_by_id: null
        starts: null
        kinds: null
        needs: [self, task_id]
        unload_time: [self, task]
        timing: [self, task, carrier, shuttle, free]
        fire: [self, task_id, agvs, free]
        way_home: [self, routes]
        plan_of: [self, timings]
      bases: []
    Robot:
      parameters: [type, at, speed=1.2]
      members: {type: null, at: null, speed: null}
      bases: []
    Routes: {}
    SearchStatistics:
      parameters: [method, seconds, iterations=0, convergence=(), bound=None, optimal=False, counters=<factory>]
      members: {method: null, seconds: null, iterations: null, convergence: null, bound: null, optimal: null, counters: null}
      bases: []
    Site:
      parameters: [stations]
      members:
        lanes: null
        ids: null
        has_coordinates: null
        lowest_limit: null
        marks: null
        distance: [self, start, end]
        path: [self, start, end]
        distances: [self, names]
        travel_time: [self, start, end, speed]
        travel_times: [self, names, speed]
        group: [self, name]
        name_of: [self, name_or_id]
        check_known: [self, name, '*place']
        check_usable: [self, name, home, '*place']
      bases: [ABC]
    Station:
      parameters: [name, x=0.0, y=0.0, yaw=None]
      members:
        name: null
        x: null
        y: null
        yaw: null
        line_to: [self, other]
      bases: []
    Task:
      parameters: [id, source, destination, '*', due=None, release=0.0, weight=1.0, unload_time=None]
      members:
        id: null
        due: null
        release: null
        weight: null
        tardiness: [self, done]
        source: null
        destination: null
        unload_time: null
        stations: null
      bases: []
    TeamProblem:
      parameters: [site, robots, tasks=(), objective=...]
      members:
        site: null
        robots: null
        tasks: null
        objective: null
        tasks_by_id: null
        starts: null
        kinds: null
        needs: [self, task_id]
        fire: [self, task_id, agvs, free]
        way_home: [self, routes]
      bases: []
    TeamTask:
      parameters: [id, at, needs, '*', due=None, release=0.0, weight=1.0, duration=0.0]
      members:
        id: null
        due: null
        release: null
        weight: null
        tardiness: [self, done]
        at: null
        needs: null
        duration: null
        stations: null
      bases: []
    TeamTiming:
      parameters: [agvs, start, done, distance, tardiness]
      members: {agvs: null, start: null, done: null, distance: null, tardiness: null}
      bases: [tuple]
    Timing:
      parameters: [carrier, shuttle, origin, meeting, depart, attach, retrieve, load, deliver, detach, detached,
        done, distance, tardiness]
      members: {carrier: null, shuttle: null, origin: null, meeting: null, depart: null, attach: null, retrieve: null,
        load: null, deliver: null, detach: null, detached: null, done: null, distance: null, tardiness: null, agvs: null}
      bases: [tuple]
    Traffic:
      parameters: [radius, parking=None, block=2.0, exclusive=(), drive_through=()]
      members: {radius: null, parking: null, block: null, exclusive: null, drive_through: null}
      bases: []
    Visit:
      parameters: [x, y, arrive, depart, station='']
      members: {x: null, y: null, arrive: null, depart: null, station: null}
      bases: [tuple]
  ahasp_planner.petri:
    DeadlockError:
      parameters: [cycle]
      members: {}
      bases: [Exception, BaseException]
    Marking: {}
    PetriNet:
      parameters: [routes]
      members:
        is_enabled: [self, transition, marking]
        fire: [self, transition, marking]
        predecessors: [self, transition]
        successors: [self, transition]
      bases: []
    Place:
      parameters: [agv, task]
      members: {agv: null, task: null}
      bases: [tuple]
    Position:
      parameters: [agv, offset]
      members: {agv: null, offset: null}
      bases: [tuple]
    Wait:
      parameters: [task, waits_for, agv]
      members: {task: null, waits_for: null, agv: null}
      bases: [tuple]
    decode:
      parameters: [problem, routes]
    dependencies:
      parameters: [net, task]
    feasible_positions:
      parameters: [routes, task, agvs]
    firing_sequence:
      parameters: [net]
  ahasp_planner.search:
    METHODS: {}
    AlnsParameters:
      parameters: [hot=0.7, cold=0.08, most_removed=4, reaction=0.1, weights=<factory>]
      members: {hot: null, cold: null, most_removed: null, reaction: null, weights: null}
      bases: []
    PublishedParameters:
      parameters: [temperature=20.0, removal_share=0.3, reaction=0.1, update_interval=15, shaw_weight=0.3, bds=True]
      members: {temperature: null, removal_share: null, reaction: null, update_interval: null, shaw_weight: null,
        bds: null}
      bases: []
    solve:
      parameters: [problem, '*', time_limit=None, iterations=None, seed=0, threads=1, method='pn-alns', parameters=None,
        start=None, stop=None, progress=None]
  ahasp_planner.search.exact:
    search:
      parameters: [problem, budget, start, solver]
  ahasp_planner.traffic:
    decode:
      parameters: [problem, routes]
  ahasp_planner.ros:
    AgvClient:
      parameters: [node, name, heartbeat=0.2, frame_id='map']
      members:
        observe: [self]
        move: [self, command]
        attach: [self, command]
        load: [self, command]
        detach: [self, command]
        unload: [self, command]
        charge: [self, command]
        stretches: [self]
        passed: [self, move]
        preview: [self]
        recover: [self]
        close: [self]
      bases: [ABC]
    Observation:
      parameters: [station, x=0.0, y=0.0, yaw=0.0, attached_to='', loaded=False, fault='', battery=None]
      members: {station: null, x: null, y: null, yaw: null, attached_to: null, loaded: null, fault: null, battery: null}
      bases: [tuple]
  ahasp_planner.analysis.report:
    write_report:
      parameters: [path, problem, plan, actual=None, happened=False, pace=None]
  ahasp_planner.analysis.sizing:
    Mix:
      parameters: [carriers, shuttles]
      members:
        carriers: null
        shuttles: null
        plus: [self, carriers=0, shuttles=0]
      bases: [tuple]
    Rule:
      parameters: [tolerance=0.05, carrier_price=1.0, shuttle_price=1.0]
      members:
        tolerance: null
        carrier_price: null
        shuttle_price: null
        price: [self, mix]
      bases: []
    Sizing:
      parameters: [carriers, shuttles, plans, congestion=<factory>, notes=()]
      members:
        carriers: null
        shuttles: null
        plans: null
        congestion: null
        notes: null
        gains: [self, mix]
        recommend: [self, rule]
      bases: []
    size_fleet:
      parameters: [problem, carriers, shuttles, '*', seeds=1, time_limit=None, iterations=None, threads=1, progress=None]
  ahasp_planner.analysis.utilisation:
    Usage:
      parameters: [count, used, work, wait, utilisation, wait_ratio, traffic=0.0, traffic_ratio=0.0]
      members: {count: null, used: null, work: null, wait: null, utilisation: null, wait_ratio: null, traffic: null,
        traffic_ratio: null}
      bases: []
    Utilisation:
      parameters: [kinds]
      members:
        kinds: null
        workload_ratio: null
        bottleneck: null
        verdict: [self]
      bases: []
    utilisation:
      parameters: [problem, plan]
commands:
  agv:
    -h: {values: 0, required: false}
    --help: {values: 0, required: false}
    1: {values: null, required: true}
    2:
      values: null
      required: true
      choices: ['on', 'off', removed]
    --namespace: {values: null, required: false, default: /}
    --timeout: {values: null, required: false, default: 10.0}
  cancel:
    -h: {values: 0, required: false}
    --help: {values: 0, required: false}
    1: {values: +, required: true}
    --namespace: {values: null, required: false, default: /}
    --timeout: {values: null, required: false, default: 10.0}
  check:
    -h: {values: 0, required: false}
    --help: {values: 0, required: false}
    1: {values: null, required: true}
    --tasks: {values: null, required: false}
    --sheet: {values: null, required: false}
    --encoding: {values: null, required: false}
    --columns: {values: null, required: false}
    --start: {values: null, required: false}
    2: {values: null, required: true}
    --json: {values: 0, required: false, default: false}
  close:
    -h: {values: 0, required: false}
    --help: {values: 0, required: false}
    1: {values: null, required: true}
    2: {values: '?', required: false}
    --namespace: {values: null, required: false, default: /}
    --timeout: {values: null, required: false, default: 10.0}
  compare:
    -h: {values: 0, required: false}
    --help: {values: 0, required: false}
    1: {values: null, required: true}
    --tasks: {values: null, required: false}
    --sheet: {values: null, required: false}
    --encoding: {values: null, required: false}
    --columns: {values: null, required: false}
    --start: {values: null, required: false}
    --time-limit: {values: null, required: false}
    --iterations: {values: null, required: false}
    --seed: {values: null, required: false, default: 0}
    --threads: {values: null, required: false}
    --json: {values: 0, required: false, default: false}
  demo:
    -h: {values: 0, required: false}
    --help: {values: 0, required: false}
    1: {values: '?', required: false}
    --tasks: {values: null, required: false}
    --sheet: {values: null, required: false}
    --encoding: {values: null, required: false}
    --columns: {values: null, required: false}
    --start: {values: null, required: false}
    --speed-up: {values: null, required: false}
    --output: {values: null, required: false}
    --tracks: {values: null, required: false}
    --serve: {values: 0, required: false, default: false}
    --port: {values: null, required: false}
    --vda5050: {values: 0, required: false, default: false}
    --json: {values: 0, required: false, default: false}
  gazebo:
    -h: {values: 0, required: false}
    --help: {values: 0, required: false}
    1: {values: null, required: true}
    --tasks: {values: null, required: false}
    --sheet: {values: null, required: false}
    --encoding: {values: null, required: false}
    --columns: {values: null, required: false}
    --start: {values: null, required: false}
    --output: {values: null, required: true}
  monitor:
    -h: {values: 0, required: false}
    --help: {values: 0, required: false}
    --once: {values: 0, required: false, default: false}
    --namespace: {values: null, required: false, default: /}
    --timeout: {values: null, required: false, default: 10.0}
  net:
    -h: {values: 0, required: false}
    --help: {values: 0, required: false}
    1: {values: null, required: true}
    --tasks: {values: null, required: false}
    --sheet: {values: null, required: false}
    --encoding: {values: null, required: false}
    --columns: {values: null, required: false}
    --start: {values: null, required: false}
    2: {values: null, required: true}
    --output: {values: null, required: true}
  open:
    -h: {values: 0, required: false}
    --help: {values: 0, required: false}
    1: {values: null, required: true}
    2: {values: '?', required: false}
    --namespace: {values: null, required: false, default: /}
    --timeout: {values: null, required: false, default: 10.0}
  pause:
    -h: {values: 0, required: false}
    --help: {values: 0, required: false}
    --namespace: {values: null, required: false, default: /}
    --timeout: {values: null, required: false, default: 10.0}
  plan:
    -h: {values: 0, required: false}
    --help: {values: 0, required: false}
    1: {values: null, required: true}
    --tasks: {values: null, required: false}
    --sheet: {values: null, required: false}
    --encoding: {values: null, required: false}
    --columns: {values: null, required: false}
    --start: {values: null, required: false}
    --time-limit: {values: null, required: false}
    --iterations: {values: null, required: false}
    --seed: {values: null, required: false, default: 0}
    --threads: {values: null, required: false}
    --method:
      values: null
      required: false
      choices: [pn-alns, published, edd, cp-sat, milp]
      default: pn-alns
    --output: {values: null, required: false}
    --json: {values: 0, required: false, default: false}
  reload:
    -h: {values: 0, required: false}
    --help: {values: 0, required: false}
    --namespace: {values: null, required: false, default: /}
    --timeout: {values: null, required: false, default: 10.0}
  report:
    -h: {values: 0, required: false}
    --help: {values: 0, required: false}
    1: {values: null, required: true}
    --tasks: {values: null, required: false}
    --sheet: {values: null, required: false}
    --encoding: {values: null, required: false}
    --columns: {values: null, required: false}
    --start: {values: null, required: false}
    --plan: {values: null, required: false}
    --journal: {values: null, required: false}
    --output: {values: null, required: true}
    --time-limit: {values: null, required: false}
    --iterations: {values: null, required: false}
    --seed: {values: null, required: false, default: 0}
    --threads: {values: null, required: false}
  resolve:
    -h: {values: 0, required: false}
    --help: {values: 0, required: false}
    1: {values: null, required: true}
    2:
      values: null
      required: true
      choices: [retry, step-done, task-done, abort]
    --namespace: {values: null, required: false, default: /}
    --timeout: {values: null, required: false, default: 10.0}
  resume:
    -h: {values: 0, required: false}
    --help: {values: 0, required: false}
    --namespace: {values: null, required: false, default: /}
    --timeout: {values: null, required: false, default: 10.0}
  send:
    -h: {values: 0, required: false}
    --help: {values: 0, required: false}
    1: {values: null, required: true}
    2: {values: '?', required: false}
    --namespace: {values: null, required: false, default: /}
    --timeout: {values: null, required: false, default: 10.0}
  serve:
    -h: {values: 0, required: false}
    --help: {values: 0, required: false}
    --port: {values: null, required: false, default: 8080}
    --host: {values: null, required: false, default: 127.0.0.1}
    --allow-host: {values: null, required: false}
    --token-file: {values: null, required: false, default: ''}
    --watch-token-file: {values: null, required: false, default: ''}
    --namespace: {values: null, required: false, default: /}
  simulate:
    -h: {values: 0, required: false}
    --help: {values: 0, required: false}
    1: {values: null, required: true}
    --tasks: {values: null, required: false}
    --sheet: {values: null, required: false}
    --encoding: {values: null, required: false}
    --columns: {values: null, required: false}
    --start: {values: null, required: false}
    --noise: {values: null, required: false, default: 0.0}
    --faults: {values: null, required: false, default: 0}
    --online: {values: 0, required: false, default: false}
    --no-replan: {values: 0, required: false, default: false}
    --slower: {values: null, required: false, default: 0.0}
    -o: {values: null, required: false}
    --output: {values: null, required: false}
    --seed: {values: null, required: false, default: 0}
    --json: {values: 0, required: false, default: false}
  site:
    -h: {values: 0, required: false}
    --help: {values: 0, required: false}
    1: {values: null, required: true}
    --graph: {values: null, required: false}
    --tasks: {values: null, required: false}
    --sheet: {values: null, required: false}
    --encoding: {values: null, required: false}
    --columns: {values: null, required: false}
    --start: {values: null, required: false}
    --json: {values: 0, required: false, default: false}
  size:
    -h: {values: 0, required: false}
    --help: {values: 0, required: false}
    1: {values: null, required: true}
    --tasks: {values: null, required: false}
    --sheet: {values: null, required: false}
    --encoding: {values: null, required: false}
    --columns: {values: null, required: false}
    --start: {values: null, required: false}
    --carriers: {values: null, required: false}
    --shuttles: {values: null, required: false}
    --carrier-price: {values: null, required: false}
    --shuttle-price: {values: null, required: false}
    --tolerance: {values: null, required: false, default: 5.0}
    --seeds: {values: null, required: false, default: 3}
    --time-limit: {values: null, required: false}
    --iterations: {values: null, required: false}
    --threads: {values: null, required: false}
    --output: {values: null, required: false}
    --json: {values: 0, required: false, default: false}
  submit:
    -h: {values: 0, required: false}
    --help: {values: 0, required: false}
    1: {values: null, required: true}
    --sheet: {values: null, required: false}
    --encoding: {values: null, required: false}
    --columns: {values: null, required: false}
    --start: {values: null, required: false}
    --wait: {values: 0, required: false, default: false}
    --namespace: {values: null, required: false, default: /}
    --timeout: {values: null, required: false, default: 10.0}
  tasks:
    -h: {values: 0, required: false}
    --help: {values: 0, required: false}
    --open: {values: 0, required: false, default: false}
    --json: {values: 0, required: false, default: false}
    --namespace: {values: null, required: false, default: /}
    --timeout: {values: null, required: false, default: 10.0}
  update:
    -h: {values: 0, required: false}
    --help: {values: 0, required: false}
    1: {values: null, required: true}
    --due: {values: null, required: false}
    --release: {values: null, required: false}
    --weight: {values: null, required: false}
    --source: {values: null, required: false}
    --destination: {values: null, required: false}
    --unload-time: {values: null, required: false}
    --namespace: {values: null, required: false, default: /}
    --timeout: {values: null, required: false, default: 10.0}
definitions:
  msg/AgvState.msg:
    fields: [std_msgs/Header header, string agv, uint64 boot_id, uint64 sequence, uint8 status, uint64 current_command_id,
      uint64 last_completed_id, string station, geometry_msgs/Pose pose, string attached_to, bool loaded, string
        error]
    constants: [uint8 IDLE=0, uint8 BUSY=1, uint8 FAILED=2]
  msg/AgvSummary.msg:
    fields: [string name, string kind, string station, bool has_pose, float64 x, float64 y, float64 yaw, bool loaded,
      string attached_to, float64 battery -1.0, bool charging, bool available, bool removed, string sent_to, string
        task_id, string activity, uint16 error_code, string trouble, string advice, 'uint8[] remedies', 'float64[]
        released', 'string[] waits_for', string waits_at]
    constants: [uint8 RETRY=1, uint8 STEP_DONE=2, uint8 TASK_DONE=3, uint8 ABORT=4, uint8 PUT_IN_SERVICE=5, uint8
        REMOVE=6, uint8 GIVE_BACK=7]
  msg/Command.msg:
    fields: [uint64 id, uint8 type, string task_id, string partner, string station, 'Waypoint[] path', builtin_interfaces/Time
        planned_start, float64 planned_duration]
    constants: [uint8 MOVE=1, uint8 ATTACH=2, uint8 LOAD=3, uint8 DETACH=4, uint8 UNLOAD=5, uint8 CHARGE=6]
  msg/CommandSequence.msg:
    fields: [std_msgs/Header header, string agv, uint64 boot_id, uint64 highest_id, 'Command[] commands', 'Command[]
        preview']
    constants: []
  msg/ErrorCode.msg:
    fields: []
    constants: [uint16 OK=0, uint16 INVALID=1, uint16 UNKNOWN_STATION=2, uint16 UNREACHABLE_STATION=3, uint16 ID_CONFLICT=4,
      uint16 TOO_MANY_TASKS=5, uint16 RATE_LIMITED=6, uint16 UNKNOWN_TASK=7, uint16 UNKNOWN_AGV=8, uint16 WRONG_STATUS=9,
      uint16 JOURNAL_FAILED=10, uint16 SECOND_PLANNER=11, uint16 UNKNOWN_LANE=12, uint16 NOT_POSSIBLE=13, uint16
        BAD_PLANT=14, uint16 STEP_FAILED=20, uint16 AGV_FAILED=21, uint16 AGV_SILENT=22, uint16 AGV_OVERDUE=23,
      uint16 CONTRADICTION=24, uint16 AGV_DUPLICATE=25, uint16 WAY_CLOSED=26, uint16 WAY_BLOCKED=27, uint16 BATTERY_LOW=28]
  msg/FleetState.msg:
    fields: [std_msgs/Header header, uint64 epoch, bool paused, uint16 error_code, string message, 'string[] warnings',
      uint32 open_tasks, uint32 queued_tasks, uint32 blocked_tasks, uint32 done_tasks, 'AgvSummary[] agvs', 'string[]
        unknown_agvs', 'Lane[] closed_lanes', 'string[] closed_stations']
    constants: []
  msg/Lane.msg:
    fields: [string start, string end]
    constants: []
  msg/Marking.msg:
    fields: [std_msgs/Header header, uint64 schedule_revision, 'Token[] tokens', 'string[] enabled', 'string[] firing',
      uint32 fired, uint32 total]
    constants: []
  msg/PlannerPresence.msg:
    fields: [uint64 run_id, string description, float64 age, bool in_charge]
    constants: []
  msg/Schedule.msg:
    fields: [std_msgs/Header header, uint64 revision, float64 cost, float64 distance, float64 tardiness, 'ScheduledTask[]
        tasks']
    constants: []
  msg/ScheduledTask.msg:
    fields: [string id, string carrier, string shuttle, builtin_interfaces/Time depart, builtin_interfaces/Time
        attach, builtin_interfaces/Time load, builtin_interfaces/Time detached, builtin_interfaces/Time done, float64
        distance, float64 tardiness]
    constants: []
  msg/Site.msg:
    fields: [std_msgs/Header header, bool has_coordinates, 'Station[] stations', 'Lane[] lanes', float64 radius,
      'string[] parking', 'string[] chargers', 'string[] carriers', 'string[] shuttles']
    constants: []
  msg/Station.msg:
    fields: [string name, float64 x, float64 y]
    constants: []
  msg/TaskDetails.msg:
    fields: [TaskRequest request, TaskState state, builtin_interfaces/Time arrival]
    constants: []
  msg/TaskRequest.msg:
    fields: [string id, string source, string destination, builtin_interfaces/Time due, float64 due_in, builtin_interfaces/Time
        release, float64 release_in, float64 unload_time -1.0, float64 weight 1.0]
    constants: []
  msg/TaskState.msg:
    fields: [std_msgs/Header header, string id, uint8 status, string carrier, string shuttle, builtin_interfaces/Time
        expected_end, float64 tardiness, uint16 error_code, string message]
    constants: [uint8 QUEUED=0, uint8 SCHEDULED=1, uint8 APPROACHING=2, uint8 ATTACHING=3, uint8 ATTACHED=4, uint8
        LOADED=5, uint8 UNLOADING=6, uint8 DONE=7, uint8 BLOCKED=8, uint8 CANCELLED=9, uint8 ABORTED=10, uint8 REJECTED=11]
  msg/Token.msg:
    fields: [string agv, uint8 location, string task_id]
    constants: [uint8 DEPOT=0, uint8 PLACE=1, uint8 TRANSITION=2]
  msg/Waypoint.msg:
    fields: [string name, geometry_msgs/Pose pose, bool has_yaw]
    constants: []
  srv/CancelTask.srv:
    fields: [string id, '---', uint16 code, string message]
    constants: []
  srv/DescribeTasks.srv:
    fields: ['string[] ids', bool include_closed, string after, '---', uint16 code, string message, 'TaskDetails[]
        tasks', string next]
    constants: []
  srv/ListTasks.srv:
    fields: [bool include_closed, '---', uint16 code, string message, 'TaskState[] tasks']
    constants: []
  srv/Pause.srv:
    fields: [bool paused, '---', uint16 code, string message]
    constants: []
  srv/Reload.srv:
    fields: ['---', uint16 code, string message]
    constants: []
  srv/RemoveCarrier.srv:
    fields: [string carrier, '---', uint16 code, string message]
    constants: []
  srv/ResolveTask.srv:
    fields: [string id, uint8 action, '---', uint16 code, string message]
    constants: [uint8 RETRY=1, uint8 STEP_DONE=2, uint8 TASK_DONE=3, uint8 ABORT=4]
  srv/SendCarrier.srv:
    fields: [string carrier, string station, '---', uint16 code, string message]
    constants: []
  srv/SetAgvAvailable.srv:
    fields: [string agv, bool available, '---', uint16 code, string message]
    constants: []
  srv/SetClosed.srv:
    fields: [string station, string other_end, bool closed, '---', uint16 code, string message, 'string[] inside']
    constants: []
  srv/SubmitTask.srv:
    fields: [TaskRequest task, '---', uint16 code, string message]
    constants: []
  srv/UpdateTask.srv:
    fields: [TaskRequest task, 'string[] fields', '---', uint16 code, string message]
    constants: []
parameters:
  planner:
    plant_file: {default: ''}
    journal_file: {default: ''}
    autostart: {default: true}
    listen_time:
      default: 2.0
      range: [0, 600]
    frame_id: {default: map}
    planning_time:
      default: 0.5
      range: [0.001, 600]
    threads:
      default: 0
      range: [0, 256]
    agv_timeout:
      default: 5.0
      range: [0.1, 3600]
    overdue_factor:
      default: 3.0
      range: [1, 1000]
    overdue_grace:
      default: 30.0
      range: [0, 86400]
    drift:
      default: 10.0
      range: [0.1, 1000000000.0]
    max_wait:
      default: 1800.0
      range: [1, 1000000000.0]
    learn_pace: {default: true}
    horizon:
      default: 400
      range: [1, 20000]
    retention:
      default: 86400.0
      range: [1, 1000000000.0]
    max_open_tasks:
      default: 5000
      range: [1, 20000]
  simulated_fleet:
    plant_file: {default: ''}
    speed_up:
      default: 1.0
      range: [0.01, 10000]
  cmd_vel_driver:
    plant_file: {default: ''}
    odometry_timeout:
      default: 0.5
      range: [0.01, 60]
topics:
  publishers:
    task_states: [ahasp_planner/msg/TaskState, RELIABLE, TRANSIENT_LOCAL]
    schedule: [ahasp_planner/msg/Schedule, RELIABLE, TRANSIENT_LOCAL]
    marking: [ahasp_planner/msg/Marking, RELIABLE, TRANSIENT_LOCAL]
    agvs/c1/commands: [ahasp_planner/msg/CommandSequence, RELIABLE, TRANSIENT_LOCAL]
    markers: [visualization_msgs/msg/MarkerArray, RELIABLE, TRANSIENT_LOCAL]
    /diagnostics: [diagnostic_msgs/msg/DiagnosticArray, RELIABLE, VOLATILE]
    site: [ahasp_planner/msg/Site, RELIABLE, TRANSIENT_LOCAL]
    fleet_state: [ahasp_planner/msg/FleetState, RELIABLE, VOLATILE]
    planner_presence: [ahasp_planner/msg/PlannerPresence, RELIABLE, VOLATILE]
  subscriptions:
    task_requests: [ahasp_planner/msg/TaskRequest, RELIABLE, VOLATILE]
    agv_states: [ahasp_planner/msg/AgvState, BEST_EFFORT, VOLATILE]
    planner_presence: [ahasp_planner/msg/PlannerPresence, RELIABLE, VOLATILE]
    agvs/c1/battery: [sensor_msgs/msg/BatteryState, BEST_EFFORT, VOLATILE]
services: {submit_task: ahasp_planner/srv/SubmitTask, cancel_task: ahasp_planner/srv/CancelTask, resolve_task: ahasp_planner/srv/ResolveTask,
  set_agv_available: ahasp_planner/srv/SetAgvAvailable, pause: ahasp_planner/srv/Pause, update_task: ahasp_planner/srv/UpdateTask,
  remove_carrier: ahasp_planner/srv/RemoveCarrier, send_carrier: ahasp_planner/srv/SendCarrier, set_closed: ahasp_planner/srv/SetClosed,
  reload: ahasp_planner/srv/Reload, list_tasks: ahasp_planner/srv/ListTasks, describe_tasks: ahasp_planner/srv/DescribeTasks}
launch:
  demo.launch.py: {speed_up: '50', plant_file: null, namespace: '', keep_running: 'false', domain_id: '60'}
  gazebo.launch.py: {gui: 'true', partition: '', namespace: '', plant_file: null, keep_running: 'false', domain_id: '60'}
  planner.launch.py: {namespace: '', params_file: null, plant_file: '', journal_file: '', use_sim_time: '', autostart: '',
    console: 'false', console_port: '8080'}
  simulation.launch.py: {namespace: '', plant_file: null, keep_running: 'false', domain_id: '60'}
  vda5050.launch.py: {namespace: '', plant_file: null, config_file: null, memory_file: '', frame_id: map, use_sim_time: 'false'}
http:
  paths:
    /api/tasks:
      post:
        operationId: tasks
        parameters: []
        responses:
          '200':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '400':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '401':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '403':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '404':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '409':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '413':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '415':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '422':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '429':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '503':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '504':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '201':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
        requestBody:
          content:
            application/json:
              schema:
                type: object
                properties:
                  id: {type: string, maxLength: 128}
                  source: {type: string, maxLength: 128}
                  destination: {type: string, maxLength: 128}
                  due:
                    type: [string, 'null']
                    format: date-time
                  due_in:
                    type: [number, 'null']
                  release:
                    type: [string, 'null']
                    format: date-time
                  release_in:
                    type: [number, 'null']
                  unload_time:
                    type: [number, 'null']
                  weight:
                    type: [number, 'null']
                required: [id, source, destination]
                additionalProperties: false
          required: true
      get:
        operationId: listTasks
        parameters:
        - name: search
          in: query
          schema: {type: string}
        - name: status
          in: query
          schema: {type: string}
        - name: offset
          in: query
          schema: {type: integer}
        - name: limit
          in: query
          schema: {type: integer, default: 1000, maximum: 5000}
        responses:
          '200':
            content:
              application/json:
                schema:
                  type: object
                  properties:
                    total: {type: integer}
                    tasks:
                      type: array
                      items: {$ref: '#/components/schemas/Task'}
                  required: [total, tasks]
          '400':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '401':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '403':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '404':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '409':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '413':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '415':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '422':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '429':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '503':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '504':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
    /api/cancel:
      post:
        operationId: cancel
        parameters: []
        responses:
          '200':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '400':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '401':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '403':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '404':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '409':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '413':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '415':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '422':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '429':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '503':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '504':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
        requestBody:
          content:
            application/json:
              schema:
                type: object
                properties:
                  id: {type: string, maxLength: 128}
                required: [id]
                additionalProperties: false
          required: true
    /api/update:
      post:
        operationId: update
        parameters: []
        responses:
          '200':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '400':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '401':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '403':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '404':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '409':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '413':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '415':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '422':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '429':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '503':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '504':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
        requestBody:
          content:
            application/json:
              schema:
                type: object
                properties:
                  id: {type: string, maxLength: 128}
                  source:
                    type: [string, 'null']
                    maxLength: 128
                  destination:
                    type: [string, 'null']
                    maxLength: 128
                  due:
                    type: [string, 'null']
                    format: date-time
                  due_in:
                    type: [number, 'null']
                  release:
                    type: [string, 'null']
                    format: date-time
                  release_in:
                    type: [number, 'null']
                  unload_time:
                    type: [number, 'null']
                  weight:
                    type: [number, 'null']
                required: [id]
                additionalProperties: false
          required: true
    /api/resolve:
      post:
        operationId: resolve
        parameters: []
        responses:
          '200':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '400':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '401':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '403':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '404':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '409':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '413':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '415':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '422':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '429':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '503':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '504':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
        requestBody:
          content:
            application/json:
              schema:
                type: object
                properties:
                  id: {type: string, maxLength: 128}
                  action:
                    type: string
                    enum: [retry, step-done, task-done, abort]
                required: [id, action]
                additionalProperties: false
          required: true
    /api/pause:
      post:
        operationId: pause
        parameters: []
        responses:
          '200':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '400':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '401':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '403':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '404':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '409':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '413':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '415':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '422':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '429':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '503':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '504':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
    /api/resume:
      post:
        operationId: resume
        parameters: []
        responses:
          '200':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '400':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '401':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '403':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '404':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '409':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '413':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '415':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '422':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '429':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '503':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '504':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
    /api/agv:
      post:
        operationId: agv
        parameters: []
        responses:
          '200':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '400':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '401':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '403':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '404':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '409':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '413':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '415':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '422':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '429':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '503':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '504':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
        requestBody:
          content:
            application/json:
              schema:
                type: object
                properties:
                  agv: {type: string, maxLength: 128}
                  available: {type: boolean}
                required: [agv, available]
                additionalProperties: false
          required: true
    /api/close:
      post:
        operationId: close
        parameters: []
        responses:
          '200':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '400':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '401':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '403':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '404':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '409':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '413':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '415':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '422':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '429':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '503':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '504':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
        requestBody:
          content:
            application/json:
              schema:
                type: object
                properties:
                  station: {type: string, maxLength: 128}
                  other_end:
                    type: [string, 'null']
                    maxLength: 128
                required: [station]
                additionalProperties: false
          required: true
    /api/open:
      post:
        operationId: open
        parameters: []
        responses:
          '200':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '400':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '401':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '403':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '404':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '409':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '413':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '415':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '422':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '429':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '503':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '504':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
        requestBody:
          content:
            application/json:
              schema:
                type: object
                properties:
                  station: {type: string, maxLength: 128}
                  other_end:
                    type: [string, 'null']
                    maxLength: 128
                required: [station]
                additionalProperties: false
          required: true
    /api/send:
      post:
        operationId: send
        parameters: []
        responses:
          '200':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '400':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '401':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '403':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '404':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '409':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '413':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '415':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '422':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '429':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '503':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '504':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
        requestBody:
          content:
            application/json:
              schema:
                type: object
                properties:
                  carrier: {type: string, maxLength: 128}
                  station:
                    type: [string, 'null']
                    maxLength: 128
                required: [carrier]
                additionalProperties: false
          required: true
    /api/remove:
      post:
        operationId: remove
        parameters: []
        responses:
          '200':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '400':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '401':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '403':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '404':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '409':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '413':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '415':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '422':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '429':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '503':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '504':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
        requestBody:
          content:
            application/json:
              schema:
                type: object
                properties:
                  carrier: {type: string, maxLength: 128}
                required: [carrier]
                additionalProperties: false
          required: true
    /api/reload:
      post:
        operationId: reload
        parameters: []
        responses:
          '200':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '400':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '401':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '403':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '404':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '409':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '413':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '415':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '422':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '429':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '503':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '504':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
    /api/tasks/{id}:
      get:
        operationId: getTask
        parameters:
        - name: id
          in: path
          schema: {type: string}
          required: true
        responses:
          '200':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Task'}
          '400':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '401':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '403':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '404':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '409':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '413':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '415':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '422':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '429':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '503':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '504':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
    /api/task-lists:
      post:
        operationId: uploadTasks
        parameters:
        - name: name
          in: query
          schema: {type: string}
        - name: start
          in: query
          schema: {type: string, format: date-time}
        - name: sheet
          in: query
          schema: {type: string}
        - name: encoding
          in: query
          schema: {type: string}
        - name: columns
          in: query
          schema: {type: string}
        responses:
          '200':
            content:
              application/json:
                schema:
                  type: object
                  properties:
                    code: {type: string}
                    message: {type: string}
                    accepted: {type: integer}
                    refused:
                      type: array
                      items:
                        type: object
                        properties:
                          id: {type: string}
                          code: {type: string}
                          message: {type: string}
                        required: [id, code, message]
                    warnings:
                      type: array
                      items: {type: string}
                  required: [code, message, accepted, refused, warnings]
          '400':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '401':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '403':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '404':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '409':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '413':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '415':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '422':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '429':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '503':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '504':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
        requestBody:
          required: true
          content:
            application/octet-stream: {}
    /api/events:
      get:
        operationId: streamTaskStates
        parameters:
        - name: Last-Event-ID
          in: header
          schema: {type: string}
        responses:
          '200':
            content:
              text/event-stream:
                schema: {type: string}
          '400':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '401':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '403':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '404':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '409':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '413':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '415':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '422':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '429':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '503':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
          '504':
            content:
              application/json:
                schema: {$ref: '#/components/schemas/Reply'}
  components:
    securitySchemes:
      token: {type: http, scheme: bearer}
    schemas:
      Reply:
        type: object
        properties:
          code: {type: string}
          message: {type: string}
          inside:
            type: array
            items: {type: string}
        required: [code, message]
      TaskState:
        type: object
        properties:
          id: {type: string}
          status:
            type: string
            enum: [QUEUED, SCHEDULED, APPROACHING, ATTACHING, ATTACHED, LOADED, UNLOADING, DONE, BLOCKED, CANCELLED,
              ABORTED, REJECTED]
          carrier:
            type: [string, 'null']
          shuttle:
            type: [string, 'null']
          expected_end:
            type: [string, 'null']
            format: date-time
          tardiness: {type: number}
          error_code: {type: string}
          message: {type: string}
        required: [id, status, carrier, shuttle, expected_end, tardiness, error_code, message]
      Task:
        type: object
        properties:
          id: {type: string}
          status:
            type: string
            enum: [QUEUED, SCHEDULED, APPROACHING, ATTACHING, ATTACHED, LOADED, UNLOADING, DONE, BLOCKED, CANCELLED,
              ABORTED, REJECTED]
          carrier:
            type: [string, 'null']
          shuttle:
            type: [string, 'null']
          expected_end:
            type: [string, 'null']
            format: date-time
          tardiness: {type: number}
          error_code: {type: string}
          message: {type: string}
          source:
            type: [string, 'null']
            maxLength: 128
          destination:
            type: [string, 'null']
            maxLength: 128
          due:
            type: [string, 'null']
            format: date-time
          release:
            type: [string, 'null']
            format: date-time
          unload_time:
            type: [number, 'null']
          weight:
            type: [number, 'null']
          arrival:
            type: [string, 'null']
            format: date-time
        required: [id, status, carrier, shuttle, expected_end, tardiness, error_code, message, source, destination,
          due, release, unload_time, weight, arrival]
