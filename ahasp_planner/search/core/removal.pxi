# Which tasks to take out, and in which order to put them back.
#
# Each rule ranks the tasks, lowest first. All but the last removal are the paper's.


cdef enum Removal:
    RANDOM
    LONGEST_DISTANCE
    LARGEST_TARDINESS
    HIGHEST_COST
    SHAW
    STRINGS

cdef enum Insertion:
    ANY_ORDER
    MOST_URGENT
    COSTLIEST


cdef struct Ranked:
    double rank
    int task


cdef inline double task_cost(Net net, Node* node) noexcept nogil:
    return node.travel + net.distance_weight * node.loaded + own_cost(node, node.start)


cdef inline double task_distance(Net net, Node* node) noexcept nogil:
    cdef Place* place = &net.places[node.first]
    cdef int station
    cdef double length = node.loaded
    if net.paired:
        station = net.places[place[1].prev].station
        return length + metres(net, net.places[place.prev].station, station) + metres(net, station, node.source)
    for place in net.places[node.first:node.last]:
        length += metres(net, net.places[place.prev].station, node.source)
    return length


cdef inline double difference(Net net, Node* one, Node* other, double weight) noexcept nogil:
    """Shaw's measure of how unlike two tasks are, with this weight on space against time."""
    cdef double space = metres(net, one.source, other.source) + metres(
        net, net.places[one.first].station, net.places[other.first].station
    )
    return weight * space + (1 - weight) * fabs(one.due - other.due)


cdef inline double removal_rank(
    Net net, int rule, Node* node, Node* seed, double shaw_weight, Random* rng
) noexcept nogil:
    if rule == LONGEST_DISTANCE:
        return -task_distance(net, node)
    if rule == LARGEST_TARDINESS:
        return -node.weight * excess(node.start + net.places[node.last - 1].hold, node.due)
    if rule == HIGHEST_COST:
        return -task_cost(net, node)
    if rule == SHAW:
        return difference(net, seed, node, shaw_weight)
    return uniform(rng)


cdef inline double insertion_rank(Net net, int rule, Node* node, Random* rng) noexcept nogil:
    if rule == MOST_URGENT:
        return node.due
    if rule == COSTLIEST:
        return -task_cost(net, node)
    return uniform(rng)


cdef inline int shortlist(Ranked* ranked, int size, int room, double rank, int task) noexcept nogil:
    """Add a task to a sorted list that keeps only its lowest `room` ranks. Returns the new size."""
    cdef int slot = size
    while slot and ranked[slot - 1].rank > rank:
        ranked[slot] = ranked[slot - 1]
        slot -= 1
    ranked[slot] = Ranked(rank, task)
    return min(size + 1, room)
