# The Petri net of a plan as linked C structs, the same for both forms of the problem.
#
# A node is a transition, and its places are its input places. A route is a chain of places. The
# tasks come first among the nodes; then each AGV has a node where it starts, and one where it ends.


cdef enum:  # the kinds of the carrier-shuttle form, and the order of a task's places in it
    CARRIER
    SHUTTLE


cdef enum:
    UNLIMITED = 1 << 29  # places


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
    int source  # where it starts
    double loaded  # metres from `source` on, which no plan changes
    double due


cdef struct Agv:
    int kind
    # Its travel times are `pace` times these. Where no limit slows it they are the distances, so
    # that one matrix serves all.
    const double* times
    double pace


cdef class Net(Arena):
    """A problem's numbers, and the links of one plan for it."""

    cdef Node* nodes
    cdef Place* places
    cdef Agv* agvs  # sorted by kind
    cdef int* kind_first  # the AGVs of kind k are kind_first[k]..kind_first[k + 1] - 1
    cdef int task_count, agv_count, place_count, station_count
    cdef const double* distances
    cdef bint paired  # the carrier-shuttle form
    cdef int* spare  # each station's free places at the start, or NULL with room everywhere
    cdef bint homing  # robots drive home at the end
    cdef double attach_time, load_time, detach_time, distance_weight
    cdef double fixed_cost  # what every plan pays, and the search leaves out
    cdef list task_ids, agv_names, station_names
    cdef object matrix  # owns `distances`


cdef inline double metres(Net net, int start, int end) noexcept nogil:
    return net.distances[<size_t>start * net.station_count + end]


cdef inline double seconds(Net net, int agv, int start, int end) noexcept nogil:
    return net.agvs[agv].pace * net.agvs[agv].times[<size_t>start * net.station_count + end]


cdef inline int start_place(Net net, int agv) noexcept nogil:
    return net.place_count - 2 * net.agv_count + agv


cdef inline int end_place(Net net, int agv) noexcept nogil:
    return net.place_count - net.agv_count + agv


cdef inline Node* node_of(Net net, int place) noexcept nogil:
    return &net.nodes[net.places[place].node]


cdef inline int crew_size(Node* node) noexcept nogil:
    return node.last - node.first


cdef inline void join(Net net, int prev, int place) noexcept nogil:
    net.places[place].prev = prev
    net.places[place].model = net.places[prev].model
    net.places[prev].next = place


cdef inline double own_cost(Node* node, double start) noexcept nogil:
    """The cost of the lateness that a plan could avoid."""
    return node.weight * excess(start, node.latest)


cdef inline double delay_cost(Node* node, double start) noexcept nogil:
    """An estimate of what moving the node's start adds to the cost of the whole plan."""
    return node.price * (start - node.start) + node.steep * excess(start, node.knee)


cdef inline bint same_needs(Net net, Node* one, Node* other) noexcept nogil:
    cdef int index
    if net.paired:
        return True
    if crew_size(one) != crew_size(other):
        return False
    for index in range(crew_size(one)):
        if net.places[one.first + index].kind != net.places[other.first + index].kind:
            return False
    return True
