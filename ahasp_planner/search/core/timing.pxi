# The timing rules of both forms, as in `model.problem`.
#
# A task "starts" when it starts to load, or when its team starts to work. From then on it holds
# each AGV for a fixed time, and only the way there depends on the plan. So in both forms
#
#     start = max(release, start of the node before + lag, for each of its places)
#
# and all that differs is how the lags and the travel follow from the places before.


cdef double read_pair_task(Net net, Node* node, problem, task, dict stations) except -1:
    """Set the task's stations and holds. Returns the seconds from its start until it is done."""
    cdef Place* carrier = &net.places[node.first + CARRIER]
    cdef Place* shuttle = &net.places[node.first + SHUTTLE]
    fleet = problem.fleet
    net.attach_time, net.load_time = fleet.attach_time, fleet.load_time
    net.detach_time = fleet.detach_time
    node.source = stations[task.source]
    carrier.station = shuttle.station = stations[task.destination]
    node.loaded = metres(net, node.source, carrier.station)
    carrier.hold = fleet.load_time + seconds(net, 0, node.source, carrier.station)
    carrier.hold += fleet.detach_time
    shuttle.hold = carrier.hold + problem.unload_time(task)
    return shuttle.hold


cdef double read_team_task(Net net, Node* node, task, dict stations) except -1:
    cdef int place
    node.source = stations[task.at]
    for place in range(node.first, node.last):
        net.places[place].station, net.places[place].hold = node.source, task.duration
    return task.duration


cdef struct Way:
    double travel  # its cost
    double time


cdef inline Way drive(Net net, int agv, int start, int end) noexcept nogil:
    return Way(net.distance_weight * metres(net, start, end), seconds(net, agv, start, end))


cdef inline Way retrieve(Net net, int meeting, int source) noexcept nogil:
    """A pair attaches where it meets, and drives to the source. All pairs have one speed."""
    cdef Way way = drive(net, 0, meeting, source)
    way.time += net.attach_time
    return way


cdef struct PairWay:
    double travel
    double carrier_lag
    double shuttle_lag


cdef inline PairWay pair_way(Net net, int carrier, int shuttle, int source) noexcept nogil:
    """The way to a source for the carrier and the shuttle that come from these places."""
    cdef Place* origin = &net.places[carrier]
    cdef Place* meeting = &net.places[shuttle]
    cdef Way alone = drive(net, 0, origin.station, meeting.station)
    cdef Way together = retrieve(net, meeting.station, source)
    return PairWay(
        alone.travel + together.travel,
        origin.hold + alone.time + together.time,
        meeting.hold + together.time,
    )


cdef inline Way robot_way(Net net, int model, int prev, int node) noexcept nogil:
    """The way of an AGV that comes to a node by itself, with the lag as its time."""
    cdef Place* origin = &net.places[prev]
    if node >= net.task_count and not (net.homing and origin.node < net.task_count):
        return Way(0, 0)  # it stays where its route ends
    cdef Way way = drive(net, model, origin.station, net.nodes[node].source)
    way.time += origin.hold
    return way


cdef inline bint takes_pair(Net net, int node) noexcept nogil:
    return net.paired and node < net.task_count


cdef inline void connect(Net net, int index) noexcept nogil:
    """Bring a node's lags and travel up to date with its links."""
    cdef Node* node = &net.nodes[index]
    cdef Place* place = &net.places[node.first]
    cdef PairWay pair
    cdef Way way
    if takes_pair(net, index):
        pair = pair_way(net, place[0].prev, place[1].prev, node.source)
        node.travel, place[0].lag, place[1].lag = pair.travel, pair.carrier_lag, pair.shuttle_lag
        place[0].before = net.places[place[0].prev].node
        place[1].before = net.places[place[1].prev].node
        return
    node.travel = 0
    while place < &net.places[node.last]:
        way = robot_way(net, place.model, place.prev, index)
        node.travel += way.travel
        place.lag, place.before = way.time, net.places[place.prev].node
        place += 1


cdef inline double arrival(Net net, Place* place) noexcept nogil:
    return net.nodes[place.before].start + place.lag


cdef inline double earliest_start(Net net, Node* node) noexcept nogil:
    cdef Place* place = &net.places[node.first]
    cdef double start = max(node.release, arrival(net, place))
    if net.paired:
        return max(start, arrival(net, place + 1))
    for place in net.places[node.first + 1:node.last]:
        start = max(start, arrival(net, place))
    return start


cdef double task_distance(Net net, Node* node) noexcept nogil:
    """The metres driven for a task, whatever their weight."""
    cdef Place* place = &net.places[node.first]
    cdef double length = node.loaded
    cdef int meeting
    if net.paired:
        meeting = net.places[place[1].prev].station
        length += metres(net, net.places[place.prev].station, meeting)
        return length + metres(net, meeting, node.source)
    for place in net.places[node.first:node.last]:
        length += metres(net, net.places[place.prev].station, node.source)
    return length
