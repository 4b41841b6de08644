# Stations that hold only so many shuttles, as in `model.room`.
#
# A task takes the oldest free place of its destination when it attaches, and frees one at its
# meeting station once it has. So here the order of the firing sequence counts, and not every order
# can fire. A change is decoded all the same, and kept only if every task has had room.


cdef struct Opening:  # what a station offers to one more task at a cut
    double time  # from when it has a place
    int until  # the position of the task that would fill it, or -1 if it is full


cdef inline Room* room_at(Schedule plan, int station) noexcept nogil:
    """Raising `room_round` puts all stations back to the window's first cut."""
    cdef Room* room = &plan.rooms[station]
    if room.round != plan.room_round:
        room[0] = plan.entry_rooms[station]
        room.round = plan.room_round
    return room


cdef inline int meeting_of(Schedule plan, int task) noexcept nogil:
    return plan.places[plan.places[2 * task + SHUTTLE].prev].station


cdef inline int destination_of(Schedule plan, int task) noexcept nogil:
    return plan.places[2 * task + SHUTTLE].station


cdef inline double retrieval_of(Schedule plan, int task) noexcept nogil:
    cdef Place* shuttle = &plan.places[2 * task + SHUTTLE]
    return shuttle.lag - plan.places[shuttle.prev].hold


cdef inline int pass_place(Schedule plan, int task, Room* meeting, Room* destination) noexcept nogil:
    """Fire a task on two stations' rooms. Returns the task that makes room for it, or -1."""
    cdef int giver = -1
    if meeting == destination:
        return -1
    if meeting.spare < 0:
        meeting.spare += 1
    else:
        if meeting.given:
            plan.claims[meeting.newest].next_given = task
        else:
            meeting.oldest = task
        meeting.given, meeting.newest = meeting.given + 1, task
    if destination.spare > 0 or not destination.given:
        destination.spare -= 1
    else:
        giver, destination.given = destination.oldest, destination.given - 1
        destination.oldest = plan.claims[giver].next_given
    return giver


cdef void enter_window(Schedule plan) noexcept nogil:
    """Bring the rooms up to the cut before a window that has just been opened."""
    cdef int station, task, first = plan.window - plan.sequence
    cdef Room* rooms = plan.entry_rooms
    if first == 0 or first < plan.entered:
        plan.entered = 0
        for station in range(plan.station_count):
            rooms[station] = Room(plan.spare[station], 0, 0, 0, 0)
    for task in plan.sequence[plan.entered:first]:
        pass_place(plan, task, &rooms[meeting_of(plan, task)], &rooms[destination_of(plan, task)])
    plan.entered, plan.later = first, plan.length - first - plan.size


cdef double retime_with_room(Schedule plan) noexcept nogil:
    """Decode all of the window, and return the cost of its own tasks."""
    cdef int position, task
    cdef double cost = 0, attach, retrieval
    cdef Node* node
    cdef Claim* claim
    cdef Room* room
    plan.room_round, plan.overfull, plan.changed = plan.room_round + 1, -1, 0
    for position in range(plan.size):
        task = plan.window[position]
        node, claim, retrieval = &plan.nodes[task], &plan.claims[task], retrieval_of(plan, task)
        room = room_at(plan, destination_of(plan, task))
        claim.giver = pass_place(plan, task, room_at(plan, meeting_of(plan, task)), room)
        claim.taker = -1
        if room.spare < 0 and plan.overfull < 0:
            plan.overfull = position
        node.start = earliest_start(plan, node)
        # No rounding may let a task attach before one that it waits for.
        attach = max(node.start - retrieval, plan.claims[plan.places[2 * task].before].attach)
        attach = max(attach, plan.claims[plan.places[2 * task + 1].before].attach)
        if claim.giver >= 0 and plan.claims[claim.giver].attach + plan.attach_time > attach:
            attach = plan.claims[claim.giver].attach + plan.attach_time
            node.start, plan.claims[claim.giver].taker = attach + retrieval, task
        claim.attach = attach
        cost += node.travel + own_cost(node, node.start)
        plan.costs[position + 1] = cost
    spend(plan, plan.size)
    return cost


cdef void sort_by_attaching(Schedule plan) noexcept nogil:
    """A place is given before it is taken, so all tasks keep their room."""
    cdef int position, slot, task
    for position in range(plan.size):
        task, slot = plan.window[position], position
        while slot and plan.claims[plan.window[slot - 1]].attach > plan.claims[task].attach:
            put(plan, slot, plan.window[slot - 1])
            slot -= 1
        put(plan, slot, task)


cdef bint all_have_room(Schedule plan) noexcept nogil:
    """Right after `retime`: whether the window's tasks do, and all that follow."""
    cdef int task
    cdef Room* room
    if plan.overfull >= 0:
        return False
    for task in plan.sequence[plan.length - plan.later:plan.length]:
        room_at(plan, meeting_of(plan, task)).spare += 1
        room = room_at(plan, destination_of(plan, task))
        room.spare -= 1
        if room.spare + room.given < 0:
            return False
    return True


cdef void find_openings(Schedule plan, int station, Opening* openings) noexcept nogil:
    """Fill in a station's opening at each cut of the window."""
    cdef Room room = plan.entry_rooms[station], other
    cdef int cut, task, free, until = LATER
    cdef bint meets, ends
    for cut in range(plan.size + 1):
        openings[cut].until = -1 if room.spare + room.given <= 0 else LATER
        openings[cut].time = 0
        if room.spare <= 0 and room.given:
            openings[cut].time = plan.claims[room.oldest].attach + plan.attach_time
        if cut < plan.size:
            task = plan.window[cut]
            meets, ends = meeting_of(plan, task) == station, destination_of(plan, task) == station
            if meets != ends:
                other = Room(1, 0, 0, 0, 0)
                pass_place(plan, task, &room if meets else &other, &room if ends else &other)
    free = room.spare + room.given
    for task in plan.sequence[plan.length - plan.later:plan.length]:
        free += (meeting_of(plan, task) == station) - (destination_of(plan, task) == station)
        if free <= 0:
            until = plan.size
            break
    for cut in range(plan.size, -1, -1):
        if openings[cut].until < 0:
            until = cut - 1
        else:
            openings[cut].until = until
    spend(plan, plan.size)
