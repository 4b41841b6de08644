# What a node's travel and start would be with other links, found without changing any.


cdef struct Outlook:
    double travel
    double lag  # of the place that changes
    double others  # the earliest start that the node's other places and its release allow


cdef inline Outlook outlook(Net net, int index, int prev) noexcept nogil:
    """What `connect` would give a place's node if the place's token came from `prev`."""
    cdef Place* place = &net.places[index]
    cdef Node* node = &net.nodes[place.node]
    cdef Place* other
    cdef PairWay pair
    cdef Way way
    cdef double others = node.release
    if takes_pair(net, place.node):
        if index == node.first:
            other = place + 1
            pair = pair_way(net, prev, other.prev, node.source)
            others = max(others, net.nodes[other.before].start + pair.shuttle_lag)
            return Outlook(pair.travel, pair.carrier_lag, others)
        other = place - 1
        pair = pair_way(net, other.prev, prev, node.source)
        others = max(others, net.nodes[other.before].start + pair.carrier_lag)
        return Outlook(pair.travel, pair.shuttle_lag, others)
    for other in net.places[node.first:node.last]:
        if other != place:
            others = max(others, arrival(net, other))
    way = robot_way(net, place.model, prev, place.node)
    way.travel += node.travel - robot_way(net, place.model, place.prev, place.node).travel
    return Outlook(way.travel, way.time, others)


cdef inline double rerouting_cost(Net net, int place, int prev, double start) noexcept nogil:
    """The estimated cost of a place's token coming from `prev`, whose node starts at `start`."""
    cdef Node* node = node_of(net, place)
    cdef Outlook change = outlook(net, place, prev)
    return change.travel - node.travel + delay_cost(node, max(change.others, start + change.lag))


cdef inline Way instead_of(Net net, int task, Node* other) noexcept nogil:
    """A task's travel and start with the tokens that another task, of the same needs, takes."""
    cdef Place* place = &net.places[other.first]
    cdef Way way, total = Way(0, net.nodes[task].release)
    cdef PairWay pair
    if net.paired:
        pair = pair_way(net, place[0].prev, place[1].prev, net.nodes[task].source)
        total.time = max(total.time, net.nodes[place[0].before].start + pair.carrier_lag)
        total.time = max(total.time, net.nodes[place[1].before].start + pair.shuttle_lag)
        return Way(pair.travel, total.time)
    for place in net.places[other.first:other.last]:
        way = robot_way(net, place.model, place.prev, task)
        total.travel += way.travel
        total.time = max(total.time, net.nodes[place.before].start + way.time)
    return total


cdef inline Way straight_after(Net net, int task, Node* other, double start) noexcept nogil:
    """A task's travel and start with the whole crew of another task, which starts at `start`."""
    cdef Way way, total = Way(0, net.nodes[task].release)
    cdef PairWay pair
    cdef int place
    if net.paired:
        pair = pair_way(net, other.first, other.first + 1, net.nodes[task].source)
        return Way(pair.travel, max(total.time, start + max(pair.carrier_lag, pair.shuttle_lag)))
    for place in range(other.first, other.last):
        way = robot_way(net, net.places[place].model, place, task)
        total.travel += way.travel
        total.time = max(total.time, start + way.time)
    return total


cdef inline double way_cost(Node* node, Way way) noexcept nogil:
    """The estimated cost of giving a node this travel and start."""
    return way.travel - node.travel + delay_cost(node, way.time)


cdef inline double handover_cost(Net net, Node* leaver, Node* heir, double start) noexcept nogil:
    """The estimated cost downstream if `heir`, starting at `start`, passes on `leaver`'s tokens."""
    cdef Place* places = &net.places[leaver.first]
    cdef int index, after = net.places[places[0].next].node
    cdef double cost = 0
    if takes_pair(net, after) and places[1].next == places[0].next + 1:
        return way_cost(&net.nodes[after], straight_after(net, after, heir, start))
    for index in range(crew_size(leaver)):
        cost += rerouting_cost(net, places[index].next, heir.first + index, start)
    return cost
