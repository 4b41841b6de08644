# The public interface of release 0.1.0. Users' programs rely on it, so never change this file.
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
      parameters: [routes, tasks, cost, distance, tardiness, statistics=None]
      members: {routes: null, tasks: null, cost: null, distance: null, tardiness: null, statistics: null}
      bases: [Generic]
    Problem:
      parameters: [site, fleet, tasks=(), objective=...]
      members:
        site: null
        fleet: null
        tasks: null
        objective: null
        tasks_by_id: null
        starts: null
        kinds: null
        needs: [self, task_id]
        unload_time: [self, task]
        timing: [self, task, carrier, shuttle, free]
        fire: [self, task_id, agvs, free]
        way_home: [self, routes]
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
      parameters: [path, start=None, plant=None]
    solve:
      parameters: [problem, '*', time_limit=None, iterations=None, seed=0, threads=1, method='pn-alns',
        parameters=None, start=None, stop=None, progress=None]
    write_plan:
      parameters: [plan, path]
  ahasp_planner.model:
    AnyProblem: {}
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
      parameters: [start, end, length=None]
      members: {start: null, end: null, length: null}
      bases: []
    LaneSite:
      parameters: [stations, lanes, aliases=None]
      members:
        lanes: null
        has_coordinates: null
        distance: [self, start, end]
        path: [self, start, end]
        distances: [self, names]
        group: [self, name]
        check_known: [self, name, '*place']
        check_usable: [self, name, home, '*place']
      bases: [Site, ABC]
    MatrixSite:
      parameters: [stations, matrix, has_coordinates=False]
      members:
        lanes: null
        has_coordinates: null
        distance: [self, start, end]
        path: [self, start, end]
        distances: [self, names]
        group: [self, name]
        check_known: [self, name, '*place']
        check_usable: [self, name, home, '*place']
      bases: [Site, ABC]
    Objective:
      parameters: [distance_weight=0.4, return_to_start=False]
      members:
        distance_weight: null
        return_to_start: null
        cost: [self, distance, tardiness]
      bases: []
    OpenSite:
      parameters: [stations]
      members:
        lanes: null
        has_coordinates: null
        distance: [self, start, end]
        path: [self, start, end]
        distances: [self, names]
        group: [self, name]
        check_known: [self, name, '*place']
        check_usable: [self, name, home, '*place']
      bases: [Site, ABC]
    Plan:
      parameters: [routes, tasks, cost, distance, tardiness, statistics=None]
      members: {routes: null, tasks: null, cost: null, distance: null, tardiness: null, statistics: null}
      bases: [Generic]
    Problem:
      parameters: [site, fleet, tasks=(), objective=...]
      members:
        site: null
        fleet: null
        tasks: null
        objective: null
        tasks_by_id: null
        starts: null
        kinds: null
        needs: [self, task_id]
        unload_time: [self, task]
        timing: [self, task, carrier, shuttle, free]
        fire: [self, task_id, agvs, free]
        way_home: [self, routes]
      bases: []
    Robot:
      parameters: [type, at, speed=1.2]
      members: {type: null, at: null, speed: null}
      bases: []
    Routes: {}
    SearchStatistics:
      parameters: [method, seconds, iterations=0, convergence=(), bound=None, optimal=False, counters=<factory>]
      members: {method: null, seconds: null, iterations: null, convergence: null, bound: null, optimal: null,
        counters: null}
      bases: []
    Site:
      parameters: [stations]
      members:
        lanes: null
        has_coordinates: null
        distance: [self, start, end]
        path: [self, start, end]
        distances: [self, names]
        group: [self, name]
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
      parameters: [carrier, shuttle, origin, meeting, depart, attach, retrieve, load, deliver, detach,
        detached, done, distance, tardiness]
      members: {carrier: null, shuttle: null, origin: null, meeting: null, depart: null, attach: null,
        retrieve: null, load: null, deliver: null, detach: null, detached: null, done: null, distance: null,
        tardiness: null, agvs: null}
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
      parameters: [temperature=20.0, removal_share=0.3, reaction=0.1, update_interval=15, shaw_weight=0.3,
        bds=True]
      members: {temperature: null, removal_share: null, reaction: null, update_interval: null, shaw_weight: null,
        bds: null}
      bases: []
    solve:
      parameters: [problem, '*', time_limit=None, iterations=None, seed=0, threads=1, method='pn-alns',
        parameters=None, start=None, stop=None, progress=None]
  ahasp_planner.search.exact:
    search:
      parameters: [problem, budget, start, solver]
  ahasp_planner.analysis.report:
    write_report:
      parameters: [path, problem, plan, actual=None]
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
      parameters: [carriers, shuttles, plans]
      members:
        carriers: null
        shuttles: null
        plans: null
        gains: [self, mix]
        recommend: [self, rule]
      bases: []
    size_fleet:
      parameters: [problem, carriers, shuttles, '*', seeds=1, time_limit=None, iterations=None, threads=1,
        progress=None]
  ahasp_planner.analysis.utilisation:
    Usage:
      parameters: [count, used, work, wait, utilisation, wait_ratio]
      members: {count: null, used: null, work: null, wait: null, utilisation: null, wait_ratio: null}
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
        recover: [self]
        close: [self]
      bases: [ABC]
    Observation:
      parameters: [station, x=0.0, y=0.0, yaw=0.0, attached_to='', loaded=False, fault='']
      members: {station: null, x: null, y: null, yaw: null, attached_to: null, loaded: null, fault: null}
      bases: [tuple]
commands:
  plan:
    -h: {values: 0, required: false}
    --help: {values: 0, required: false}
    1: {values: null, required: true}
    --tasks: {values: null, required: false}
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
  check:
    -h: {values: 0, required: false}
    --help: {values: 0, required: false}
    1: {values: null, required: true}
    2: {values: null, required: true}
    --tasks: {values: null, required: false}
    --start: {values: null, required: false}
    --json: {values: 0, required: false, default: false}
  compare:
    -h: {values: 0, required: false}
    --help: {values: 0, required: false}
    1: {values: null, required: true}
    --time-limit: {values: null, required: false}
    --iterations: {values: null, required: false}
    --seed: {values: null, required: false, default: 0}
    --threads: {values: null, required: false}
    --json: {values: 0, required: false, default: false}
  simulate:
    -h: {values: 0, required: false}
    --help: {values: 0, required: false}
    1: {values: null, required: true}
    --noise: {values: null, required: false, default: 0.0}
    --faults: {values: null, required: false, default: 0}
    --online: {values: 0, required: false, default: false}
    --no-replan: {values: 0, required: false, default: false}
    --seed: {values: null, required: false, default: 0}
    --json: {values: 0, required: false, default: false}
  size:
    -h: {values: 0, required: false}
    --help: {values: 0, required: false}
    1: {values: null, required: true}
    --tasks: {values: null, required: false}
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
  report:
    -h: {values: 0, required: false}
    --help: {values: 0, required: false}
    1: {values: null, required: true}
    --plan: {values: null, required: false}
    --journal: {values: null, required: false}
    --output: {values: null, required: true}
    --tasks: {values: null, required: false}
    --start: {values: null, required: false}
    --time-limit: {values: null, required: false}
    --iterations: {values: null, required: false}
    --seed: {values: null, required: false, default: 0}
    --threads: {values: null, required: false}
  net:
    -h: {values: 0, required: false}
    --help: {values: 0, required: false}
    1: {values: null, required: true}
    2: {values: null, required: true}
    --tasks: {values: null, required: false}
    --start: {values: null, required: false}
    --output: {values: null, required: true}
  site:
    -h: {values: 0, required: false}
    --help: {values: 0, required: false}
    1: {values: null, required: true}
    --json: {values: 0, required: false, default: false}
  gazebo:
    -h: {values: 0, required: false}
    --help: {values: 0, required: false}
    1: {values: null, required: true}
    --output: {values: null, required: true}
  demo:
    -h: {values: 0, required: false}
    --help: {values: 0, required: false}
    1: {values: '?', required: false}
    --speed-up: {values: null, required: false, default: 100.0}
    --output: {values: null, required: false}
    --json: {values: 0, required: false, default: false}
  submit:
    -h: {values: 0, required: false}
    --help: {values: 0, required: false}
    1: {values: null, required: true}
    --start: {values: null, required: false}
    --wait: {values: 0, required: false, default: false}
    --namespace: {values: null, required: false, default: /}
    --timeout: {values: null, required: false, default: 10.0}
  cancel:
    -h: {values: 0, required: false}
    --help: {values: 0, required: false}
    1: {values: +, required: true}
    --namespace: {values: null, required: false, default: /}
    --timeout: {values: null, required: false, default: 10.0}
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
  monitor:
    -h: {values: 0, required: false}
    --help: {values: 0, required: false}
    --once: {values: 0, required: false, default: false}
    --namespace: {values: null, required: false, default: /}
    --timeout: {values: null, required: false, default: 10.0}
definitions:
  msg/AgvState.msg:
    fields: [std_msgs/Header header, string agv, uint64 boot_id, uint64 sequence, uint8 status, uint64
        current_command_id, uint64 last_completed_id, string station, geometry_msgs/Pose pose, string
        attached_to, bool loaded, string error]
    constants: [uint8 IDLE=0, uint8 BUSY=1, uint8 FAILED=2]
  msg/Command.msg:
    fields: [uint64 id, uint8 type, string task_id, string partner, string station, 'Waypoint[] path',
      builtin_interfaces/Time planned_start, float64 planned_duration]
    constants: [uint8 MOVE=1, uint8 ATTACH=2, uint8 LOAD=3, uint8 DETACH=4, uint8 UNLOAD=5]
  msg/CommandSequence.msg:
    fields: [std_msgs/Header header, string agv, uint64 boot_id, uint64 highest_id, 'Command[] commands',
      'Command[] preview']
    constants: []
  msg/ErrorCode.msg:
    fields: []
    constants: [uint16 OK=0, uint16 INVALID=1, uint16 UNKNOWN_STATION=2, uint16 UNREACHABLE_STATION=3,
      uint16 ID_CONFLICT=4, uint16 TOO_MANY_TASKS=5, uint16 RATE_LIMITED=6, uint16 UNKNOWN_TASK=7, uint16
        UNKNOWN_AGV=8, uint16 WRONG_STATUS=9, uint16 JOURNAL_FAILED=10, uint16 STEP_FAILED=20, uint16
        AGV_FAILED=21, uint16 AGV_SILENT=22, uint16 AGV_OVERDUE=23, uint16 CONTRADICTION=24]
  msg/Marking.msg:
    fields: [std_msgs/Header header, uint64 schedule_revision, 'Token[] tokens', 'string[] enabled', 'string[]
        firing', uint32 fired, uint32 total]
    constants: []
  msg/Schedule.msg:
    fields: [std_msgs/Header header, uint64 revision, float64 cost, float64 distance, float64 tardiness,
      'ScheduledTask[] tasks']
    constants: []
  msg/ScheduledTask.msg:
    fields: [string id, string carrier, string shuttle, builtin_interfaces/Time depart, builtin_interfaces/Time
        attach, builtin_interfaces/Time load, builtin_interfaces/Time detached, builtin_interfaces/Time
        done, float64 distance, float64 tardiness]
    constants: []
  msg/TaskRequest.msg:
    fields: [string id, string source, string destination, builtin_interfaces/Time due, float64 due_in,
      builtin_interfaces/Time release, float64 release_in, float64 unload_time -1.0, float64 weight 1.0]
    constants: []
  msg/TaskState.msg:
    fields: [std_msgs/Header header, string id, uint8 status, string carrier, string shuttle, builtin_interfaces/Time
        expected_end, float64 tardiness, uint16 error_code, string message]
    constants: [uint8 QUEUED=0, uint8 SCHEDULED=1, uint8 APPROACHING=2, uint8 ATTACHING=3, uint8 ATTACHED=4,
      uint8 LOADED=5, uint8 UNLOADING=6, uint8 DONE=7, uint8 BLOCKED=8, uint8 CANCELLED=9, uint8 ABORTED=10,
      uint8 REJECTED=11]
  msg/Token.msg:
    fields: [string agv, uint8 location, string task_id]
    constants: [uint8 DEPOT=0, uint8 PLACE=1, uint8 TRANSITION=2]
  msg/Waypoint.msg:
    fields: [string name, geometry_msgs/Pose pose, bool has_yaw]
    constants: []
  srv/CancelTask.srv:
    fields: [string id, '---', uint16 code, string message]
    constants: []
  srv/ListTasks.srv:
    fields: [bool include_closed, '---', uint16 code, string message, 'TaskState[] tasks']
    constants: []
  srv/Pause.srv:
    fields: [bool paused, '---', uint16 code, string message]
    constants: []
  srv/ResolveTask.srv:
    fields: [string id, uint8 action, '---', uint16 code, string message]
    constants: [uint8 RETRY=1, uint8 STEP_DONE=2, uint8 TASK_DONE=3, uint8 ABORT=4]
  srv/SetAgvAvailable.srv:
    fields: [string agv, bool available, '---', uint16 code, string message]
    constants: []
  srv/SubmitTask.srv:
    fields: [TaskRequest task, '---', uint16 code, string message]
    constants: []
parameters:
  planner:
    plant_file: {default: ''}
    journal_file: {default: ''}
    autostart: {default: true}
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
  subscriptions:
    task_requests: [ahasp_planner/msg/TaskRequest, RELIABLE, VOLATILE]
    agv_states: [ahasp_planner/msg/AgvState, BEST_EFFORT, VOLATILE]
services: {submit_task: ahasp_planner/srv/SubmitTask, cancel_task: ahasp_planner/srv/CancelTask, resolve_task: ahasp_planner/srv/ResolveTask,
  set_agv_available: ahasp_planner/srv/SetAgvAvailable, pause: ahasp_planner/srv/Pause, list_tasks: ahasp_planner/srv/ListTasks}
launch:
  planner.launch.py: {namespace: '', params_file: null, plant_file: '', journal_file: '', use_sim_time: '',
    autostart: ''}
  simulation.launch.py: {namespace: '', plant_file: null, keep_running: 'false', domain_id: '60'}
  demo.launch.py: {namespace: '', plant_file: null, keep_running: 'false', domain_id: '60', speed_up: '50'}
  gazebo.launch.py: {namespace: '', plant_file: null, keep_running: 'false', domain_id: '60', gui: 'true'}
