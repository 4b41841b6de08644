# A plan under change: the net with one firing sequence, exact times, and undo.
#
# Every cut of a firing sequence is a reachable marking. Operators link only across a cut, so no
# change can deadlock. They see one window of the sequence, and so take no longer on a long plan.


cdef enum:
    EARLIER = -1  # the position of a node before the window
    LATER = 1 << 30


cdef struct Step:
    int task
    double start
    double cost  # of the window up to this task


cdef struct Link:  # a new link from `prev` to `place`, and what it overwrote
    int prev
    int place
    int old_next
    int old_prev
    int old_model


cdef enum:
    VISITS = 4  # that a dock remembers


cdef struct Visit:
    double start
    double end
    int task


cdef struct Dock:  # a station on a floor with traffic; see `docks.pxi`
    double handover  # seconds from when one carrier leaves until the next can be there
    double round_trip  # metres to give way and come back
    double away  # and the seconds for that
    int64_t round  # of `crowding`, for which the visits hold
    int count
    Visit[VISITS] visits


cdef struct Room:  # a station's free places at a cut; see `room.pxi`
    int spare  # those that have been free from the start, or less than 0 if it is overfull
    int given  # those that tasks have made: a list from `oldest` to `newest`
    int oldest
    int newest
    int64_t round  # of `Schedule.room_round`, for which this holds


cdef struct Claim:  # a task's part in that
    double attach
    double crowded_attach
    int giver  # the task that makes room for it, or -1
    int taker  # the one that has to wait for the room that it makes, or -1
    int next_given


@cython.final
cdef class Schedule(Net):
    """A plan for a problem, which may still lack tasks."""

    cdef int* sequence  # the firing sequence of all tasks that have their AGVs
    cdef int length

    cdef int* window  # points into `sequence`
    cdef int size
    cdef double* costs  # costs[i] is the cost of window[:i]
    cdef int* entries  # for each AGV, its last place before the window
    cdef int* exits  # the later nodes that the window's routes lead to, and that have a cost
    cdef int exit_count
    cdef double cost  # of the window, with an estimate for its effect on what follows
    cdef bint priced  # the nodes' prices match their times
    cdef int* marking  # for each AGV, the place that holds its token; see `mark`
    cdef int64_t work  # nodes visited: a clock that runs the same on every machine

    # Only with traffic.
    cdef Dock* docks
    cdef double crowding  # what the kept window costs more for it
    cdef double* crowded  # each node's start, were all its waits to come before it
    cdef double* waits
    cdef double* delays  # by which `pad` has lengthened each task
    cdef int64_t round

    # Only with limited room.
    cdef Room* entry_rooms  # at the cut before the window, which is after `entered` tasks
    cdef Room* rooms
    cdef Claim* claims
    cdef int entered
    cdef int later  # how many tasks follow the window
    cdef int overfull  # the first position in the window at which a task has no room, or -1
    cdef int64_t room_round

    # What `rollback` returns to.
    cdef Step* kept
    cdef int kept_size
    cdef double kept_cost
    cdef bint kept_priced
    cdef int changed  # the first position that may differ from `kept`
    cdef Link* log
    cdef int log_size, log_connected

    def __init__(self, problem, routes, sequence):
        """Take valid routes, which may lack tasks, and a firing sequence of theirs."""
        read_problem(self, problem)
        self.allocate()
        read_routes(self, routes, sequence)

    @property
    def routes(self):
        return write_routes(self)

    def crowd(self, docks):
        """Let each station hold one carrier. `docks(name)` is as in `traffic.docks`."""
        cdef Dock* dock
        cdef int station
        self.allocate_docks()
        for station, name in enumerate(self.station_names):
            dock = &self.docks[station]
            dock.handover, dock.round_trip, dock.away = docks(name)

    def pad(self, const double[::1] delays, double margin):
        """Reckon that each task takes so much longer, and is due `margin` sooner."""
        cdef Node* node
        cdef Place* crew
        cdef int task
        for task in range(self.task_count):
            node, crew = &self.nodes[task], &self.places[self.nodes[task].first]
            crew[CARRIER].hold += delays[task] - self.delays[task]
            crew[SHUTTLE].hold += delays[task] - self.delays[task]
            node.latest = max(node.release, node.due - margin - crew[SHUTTLE].hold)
            self.delays[task] = delays[task]
        for task in self.sequence[:self.length]:
            connect(self, task)

    cdef void allocate_docks(self) except *:
        self.docks = <Dock*>self.zeros(self.station_count, sizeof(Dock))
        self.crowded = self.reals(self.task_count + 2 * self.agv_count)
        self.waits, self.delays = self.reals(self.task_count), self.reals(self.task_count)

    cdef void allocate(self) except *:
        self.sequence = self.integers(self.task_count)
        self.costs = self.reals(self.task_count + 1)
        self.entries = self.integers(self.agv_count)
        self.exits = self.integers(self.agv_count)
        self.marking = self.integers(self.agv_count)
        self.kept = <Step*>self.zeros(self.task_count, sizeof(Step))
        self.log = <Link*>self.zeros(4 * self.place_count, sizeof(Link))
        if self.spare:
            self.entry_rooms = <Room*>self.zeros(self.station_count, sizeof(Room))
            self.rooms = <Room*>self.zeros(self.station_count, sizeof(Room))
            self.claims = <Claim*>self.zeros(self.task_count + 2 * self.agv_count, sizeof(Claim))

    cdef Schedule blank(self):
        """A schedule of its own for the same problem, to `restore` a solution into."""
        cdef Schedule twin = Schedule.__new__(Schedule)
        copy_problem(self, twin)
        twin.allocate()
        if self.docks:
            twin.allocate_docks()
            memcpy(twin.docks, self.docks, self.station_count * sizeof(Dock))
            memcpy(twin.delays, self.delays, self.task_count * sizeof(double))
            twin.round = self.round
        return twin


cdef inline void spend(Schedule plan, int work) noexcept nogil:
    plan.work += work


cdef inline int position_of(Schedule plan, int place) noexcept nogil:
    return node_of(plan, place).position


cdef inline void link(Schedule plan, int prev, int place) noexcept nogil:
    cdef Place* old = &plan.places[place]
    plan.log[plan.log_size] = Link(prev, place, plan.places[prev].next, old.prev, old.model)
    plan.log_size += 1
    join(plan, prev, place)


cdef inline void exchange(Schedule plan, int one, int other) noexcept nogil:
    """Let each of two places take the other's token, so that two routes exchange their tails."""
    cdef int prev = plan.places[one].prev
    link(plan, plan.places[other].prev, one)
    link(plan, prev, other)


cdef inline void put(Schedule plan, int position, int task) noexcept nogil:
    plan.window[position] = task
    plan.nodes[task].position = position


cdef inline void touch(Schedule plan, int position) noexcept nogil:
    plan.changed = min(plan.changed, position)


cdef void remove(Schedule plan, int task) noexcept nogil:
    cdef Node* node = &plan.nodes[task]
    cdef int place, position
    for place in range(node.first, node.last):
        link(plan, plan.places[place].prev, plan.places[place].next)
    plan.size -= 1
    for position in range(node.position, plan.size):
        put(plan, position, plan.window[position + 1])
    touch(plan, node.position)
    node.position = LATER


cdef void insert(Schedule plan, int task, int cut, const int* marked) noexcept nogil:
    """Put a task at a cut, where it takes the tokens of the `marked` places."""
    cdef Node* node = &plan.nodes[task]
    cdef int index, position
    for index in range(crew_size(node)):
        link(plan, plan.places[marked[index]].prev, node.first + index)
        link(plan, node.first + index, marked[index])
    for position in range(plan.size, cut, -1):
        put(plan, position, plan.window[position - 1])
    put(plan, cut, task)
    plan.size += 1
    touch(plan, cut)


cdef inline void mark(Schedule plan, int cut) noexcept nogil:
    """Set `marking` to that at a cut. `fire` moves it on."""
    cdef int agv, position
    for agv in range(plan.agv_count):
        plan.marking[agv] = plan.places[plan.entries[agv]].next
        plan.places[plan.marking[agv]].agv = agv
    for position in range(cut):
        fire(plan, plan.window[position])
    spend(plan, (plan.agv_count + cut) // 2)


cdef inline void fire(Schedule plan, int task) noexcept nogil:
    cdef Place* place
    for place in plan.places[plan.nodes[task].first:plan.nodes[task].last]:
        plan.marking[place.agv] = place.next
        plan.places[place.next].agv = place.agv


cdef inline void connect_links(Schedule plan) noexcept nogil:
    cdef Link* change
    for change in plan.log[plan.log_connected:plan.log_size]:
        connect(plan, plan.places[change.place].node)
    spend(plan, 2 * (plan.log_size - plan.log_connected))
    plan.log_connected = plan.log_size


cdef void retime(Schedule plan, int first) noexcept nogil:
    """Decode the window from a position on (FDD, in one pass), and set `cost`."""
    cdef int position, index
    cdef Node* node
    cdef double start, cost = plan.costs[first]
    connect_links(plan)
    touch(plan, first)
    if plan.spare:
        cost = retime_with_room(plan)
    else:
        for position in range(first, plan.size):
            node = &plan.nodes[plan.window[position]]
            node.start = start = earliest_start(plan, node)
            cost += node.travel + own_cost(node, start)
            plan.costs[position + 1] = cost
    for index in range(plan.exit_count):
        node = &plan.nodes[plan.exits[index]]
        cost += node.travel + delay_cost(node, earliest_start(plan, node))
    plan.cost, plan.priced = cost, False
    spend(plan, plan.size - first + plan.exit_count)


cdef void sort_window(Schedule plan) noexcept nogil:
    """Sort by start time. Ties keep their order, so it stays a firing sequence."""
    cdef int position, slot, task
    if plan.spare:
        sort_by_attaching(plan)
        return
    for position in range(plan.changed, plan.size):
        task, slot = plan.window[position], position
        while slot and plan.nodes[plan.window[slot - 1]].start > plan.nodes[task].start:
            put(plan, slot, plan.window[slot - 1])
            slot -= 1
        put(plan, slot, task)
        touch(plan, slot)


cdef void commit(Schedule plan) noexcept nogil:
    """Keep the decoded changes."""
    cdef int position
    cdef Node* node
    sort_window(plan)
    cdef double cost = plan.costs[plan.changed]
    for position in range(plan.changed, plan.size):
        node = &plan.nodes[plan.window[position]]
        cost += node.travel + own_cost(node, node.start)
        plan.costs[position + 1] = cost
        plan.kept[position] = Step(plan.window[position], node.start, cost)
    spend(plan, 2 * (plan.size - plan.changed))
    plan.kept_size, plan.kept_cost, plan.changed = plan.size, plan.cost, plan.size
    plan.kept_priced = plan.priced
    plan.log_size = plan.log_connected = 0


cdef void rollback(Schedule plan) noexcept nogil:
    """Undo all changes since the last `commit`."""
    cdef int index, position
    cdef Link* change
    for index in range(plan.log_size - 1, -1, -1):
        change = &plan.log[index]
        plan.places[change.prev].next = change.old_next
        plan.places[change.place].prev = change.old_prev
        plan.places[change.place].model = change.old_model
    plan.log_size, plan.log_connected = plan.log_connected, 0
    connect_links(plan)
    for position in range(plan.changed, plan.kept_size):
        put(plan, position, plan.kept[position].task)
        plan.nodes[plan.kept[position].task].start = plan.kept[position].start
        plan.costs[position + 1] = plan.kept[position].cost
    spend(plan, (plan.kept_size - plan.changed) // 2)
    plan.size, plan.cost, plan.changed = plan.kept_size, plan.kept_cost, plan.kept_size
    plan.priced = plan.kept_priced
    plan.log_size = plan.log_connected = 0
