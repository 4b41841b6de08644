# From a problem to the numbers of its net.


cdef void read_problem(Net net, problem) except *:
    """Fill the net, but for its links. Times count from when the first AGV is free."""
    cdef double origin = min([free.time for free in problem.starts.values()])
    cdef dict kinds = numbered(problem.kinds.values())
    cdef dict stations = read_distances(net, problem)
    cdef int index
    net.paired = isinstance(problem, Problem)
    net.homing = problem.objective.return_to_start
    net.distance_weight = problem.objective.distance_weight
    net.task_ids = [task.id for task in problem.tasks]
    net.agv_names = [agv for kind in kinds for agv, its in problem.kinds.items() if its == kind]
    net.task_count, net.agv_count = len(net.task_ids), len(net.agv_names)
    lay_out(net, [
        sorted([kinds[kind] for kind, count in problem.needs(name).items() for _ in range(count)])
        for name in net.task_ids
    ])
    read_agvs(net, problem, stations, kinds, origin)
    if net.paired and problem.spare:
        net.spare = net.integers(net.station_count)
        for name, index in stations.items():
            net.spare[index] = problem.spare.get(name, UNLIMITED)
    for index, task in enumerate(problem.tasks):
        read_task(net, &net.nodes[index], problem, task, stations, origin)


cdef void copy_problem(Net net, Net twin) except *:
    """Share what never changes, and copy the rest."""
    cdef int nodes = net.task_count + 2 * net.agv_count
    twin.blocks += net.blocks
    twin.matrix, twin.distances, twin.station_count = net.matrix, net.distances, net.station_count
    twin.agvs, twin.kind_first, twin.agv_names = net.agvs, net.kind_first, net.agv_names
    twin.task_ids, twin.task_count, twin.spare = net.task_ids, net.task_count, net.spare
    twin.agv_count, twin.place_count = net.agv_count, net.place_count
    twin.paired, twin.homing, twin.attach_time = net.paired, net.homing, net.attach_time
    twin.load_time, twin.detach_time = net.load_time, net.detach_time
    twin.distance_weight, twin.fixed_cost = net.distance_weight, net.fixed_cost
    twin.nodes = <Node*>twin.zeros(nodes, sizeof(Node))
    twin.places = <Place*>twin.zeros(net.place_count, sizeof(Place))
    memcpy(twin.nodes, net.nodes, nodes * sizeof(Node))
    memcpy(twin.places, net.places, net.place_count * sizeof(Place))


cdef dict numbered(names):
    return {name: number for number, name in enumerate(dict.fromkeys(names))}


cdef dict read_distances(Net net, problem):
    """Take the distances between the stations in use, and return those stations' numbers."""
    cdef list used = [free.station for free in problem.starts.values()]
    for task in problem.tasks:
        used += task.stations.values()
    cdef dict stations = numbered(used)
    net.station_names = list(stations)
    ways = problem.travel if isinstance(problem, Problem) else problem.site
    net.matrix = ways.distances(net.station_names).astype(float, order="C", copy=False)
    cdef const double[:, ::1] view = net.matrix
    net.distances, net.station_count = &view[0, 0], len(stations)
    return stations


cdef void lay_out(Net net, list needs) except *:
    """Give each task a place for each AGV that it needs, given by kind."""
    cdef int task, place = 0
    net.place_count = sum(map(len, needs)) + 2 * net.agv_count
    net.nodes = <Node*>net.zeros(net.task_count + 2 * net.agv_count, sizeof(Node))
    net.places = <Place*>net.zeros(net.place_count, sizeof(Place))
    for task, kinds in enumerate(needs):
        net.nodes[task].first = place
        for kind in kinds:
            net.places[place].node, net.places[place].kind = task, kind
            place += 1
        net.nodes[task].last = place


cdef void read_agvs(Net net, problem, dict stations, dict kinds, double origin) except *:
    cdef int agv, place, kind
    cdef Node* node
    cdef dict models = {}, limited = {}
    cdef const double[:, ::1] times
    net.agvs = <Agv*>net.zeros(net.agv_count, sizeof(Agv))
    net.kind_first = net.integers(len(kinds) + 1)
    for agv, name in enumerate(net.agv_names):
        station, time = problem.starts[name]
        speed = problem.fleet.speed if net.paired else problem.robots[name].speed
        kind = kinds[problem.kinds[name]]
        net.agvs[agv] = Agv(kind, net.distances, 1 / speed)
        if speed > problem.site.lowest_limit or (net.paired and not problem.motion.is_instant):
            if speed not in limited:
                limited[speed] = (
                    problem.travel.times(list(stations))
                    if net.paired
                    else problem.site.travel_times(list(stations), speed)
                ).astype(float, order="C", copy=False)
                net.blocks.append(limited[speed])
            times = limited[speed]
            net.agvs[agv] = Agv(kind, &times[0, 0], 1)
        net.kind_first[kind + 1] = agv + 1
        for place in (start_place(net, agv), end_place(net, agv)):
            net.places[place].node = net.task_count + place - start_place(net, 0)
            net.places[place].kind, net.places[place].station = kind, stations[station]
            node = node_of(net, place)
            node.first, node.last, node.source = place, place + 1, stations[station]
            node.latest, node.knee, node.critical = NEVER, NEVER, -1
        place = start_place(net, agv)
        net.places[place].hold = time - origin
        net.places[place].model = models.setdefault((kind, speed, net.homing and station), agv)


cdef void read_task(Net net, Node* node, problem, task, dict stations, double origin) except *:
    cdef double duration = (
        read_pair_task(net, node, problem, task, stations)
        if net.paired
        else read_team_task(net, node, task, stations)
    )
    node.release = max(0.0, task.release - origin)
    node.due = NEVER if task.due is None else task.due - origin
    node.weight = (1 - net.distance_weight) * task.weight
    node.latest = max(node.release, node.due - duration)
    net.fixed_cost += net.distance_weight * node.loaded
    net.fixed_cost += node.weight * excess(node.release, node.due - duration)
