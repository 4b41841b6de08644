# The Petri net of a plan as linked C structs, the same for both forms of the problem.
#
# A node is a transition, and its places are its input places. A route is a chain of places. The
# tasks come first among the nodes; then each AGV has a node where it starts, and one where it ends.


cdef struct Place:
    int node
    int kind  # of the AGV that it takes
    int station  # where the node leaves that AGV
    double hold  # seconds from the node's start until that AGV is free
    int prev
    int next
    int model  # the first AGV that drives like this route's: same kind, speed and way home
    int before  # the node of `prev`
    double lag  # the least time from the start of `before` to the start of `node`
    int agv  # whose route this is; valid only behind a walk of the marking


cdef struct Node:
    int first  # its places are first..last - 1, sorted by kind
    int last
    int position  # in the window's firing sequence
    int critical  # the place whose token comes last, or -1 if the release does
    double start
    double release
    double latest  # the last start that is not late
    double weight  # the cost of a second's lateness
    double travel  # the cost of bringing its AGVs to `source`
    # Starting later costs `price` a second, here and downstream, and `steep` more past `knee`.
    double price
    double knee
    double steep
    int source
    double loaded  # metres from `source` on, which no plan changes
    double due


cdef struct Agv:
    int kind
    double pace  # seconds for a metre


cdef class Net(Arena):
    """A problem's numbers, and the links of one plan for it."""

    cdef Node* nodes
    cdef Place* places
    cdef Agv* agvs  # sorted by kind
    cdef int* kind_first  # the AGVs of kind k are kind_first[k]..kind_first[k + 1] - 1
    cdef int task_count, agv_count, place_count, station_count
    cdef const double* distances
    cdef bint paired  # the carrier-shuttle form
    cdef bint homing  # robots drive home at the end
    cdef double attach_time, distance_weight
    cdef double fixed_cost  # what every plan pays, and the search leaves out
    cdef list task_ids, agv_names
    cdef object matrix


cdef inline double metres(Net net, int start, int end) noexcept nogil:
    return net.distances[<size_t>start * net.station_count + end]


cdef inline int start_place(Net net, int agv) noexcept nogil:
    return net.place_count - 2 * net.agv_count + agv


cdef inline int end_place(Net net, int agv) noexcept nogil:
    return net.place_count - net.agv_count + agv


cdef inline double free_time(Net net, int place) noexcept nogil:
    return net.nodes[net.places[place].node].start + net.places[place].hold


cdef inline void join(Net net, int prev, int place) noexcept nogil:
    net.places[place].prev = prev
    net.places[place].model = net.places[prev].model
    net.places[prev].next = place


cdef inline double own_cost(Node* node, double start) noexcept nogil:
    return node.weight * excess(start, node.latest)


cdef inline double delay_cost(Node* node, double start) noexcept nogil:
    """An estimate of what moving the node's start adds to the cost of the whole plan."""
    return node.price * (start - node.start) + node.steep * excess(start, node.knee)


cdef void read_problem(Net net, problem, dict stations, matrix) except *:
    """Fill the net, with every route empty. Times count from when the first AGV is free."""
    cdef const double[:, ::1] view = matrix
    cdef int index, place = 0
    cdef dict kinds = {kind: k for k, kind in enumerate(dict.fromkeys(problem.kinds.values()))}
    cdef list needs = [
        sorted([kinds[kind] for kind, count in problem.needs(task.id).items() for _ in range(count)])
        for task in problem.tasks
    ]
    cdef double origin = min([free.time for free in problem.starts.values()])
    net.matrix, net.distances, net.station_count = matrix, &view[0, 0], len(stations)
    net.paired = isinstance(problem, Problem)
    net.homing = problem.objective.return_to_start
    net.distance_weight = problem.objective.distance_weight
    net.task_ids = [task.id for task in problem.tasks]
    net.agv_names = [name for _, _, name in sorted(
        [(kinds[kind], index, name) for index, (name, kind) in enumerate(problem.kinds.items())]
    )]
    net.task_count, net.agv_count = len(net.task_ids), len(net.agv_names)
    net.place_count = sum(map(len, needs)) + 2 * net.agv_count
    net.nodes = <Node*>net.zeros(net.task_count + 2 * net.agv_count, sizeof(Node))
    net.places = <Place*>net.zeros(net.place_count, sizeof(Place))
    for index, need in enumerate(needs):
        net.nodes[index].first = place
        for kind in need:
            net.places[place].node, net.places[place].kind = index, kind
            place += 1
        net.nodes[index].last = place
    read_agvs(net, problem, stations, kinds, origin)
    for index, task in enumerate(problem.tasks):
        read_task(net, &net.nodes[index], problem, task, stations, origin)


cdef void read_agvs(Net net, problem, dict stations, dict kinds, double origin) except *:
    cdef int agv, place, kind
    cdef Node* node
    cdef dict models = {}
    net.agvs = <Agv*>net.zeros(net.agv_count, sizeof(Agv))
    net.kind_first = net.integers(len(kinds) + 1)
    for agv, name in enumerate(net.agv_names):
        station, time = problem.starts[name]
        speed = problem.fleet.speed if net.paired else problem.robots[name].speed
        kind = kinds[problem.kinds[name]]
        net.agvs[agv] = Agv(kind, 1 / speed)
        net.kind_first[kind + 1] = agv + 1
        for place in (start_place(net, agv), end_place(net, agv)):
            net.places[place].node = net.task_count + place - start_place(net, 0)
            net.places[place].kind, net.places[place].station = kind, stations[station]
            node = &net.nodes[net.places[place].node]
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
    node.start = -1
    node.release = max(0.0, task.release - origin)
    node.due = NEVER if task.due is None else task.due - origin
    node.weight = (1 - net.distance_weight) * task.weight
    node.latest = max(node.release, node.due - duration)
    net.fixed_cost += net.distance_weight * node.loaded
    net.fixed_cost += node.weight * excess(node.release, node.due - duration)
