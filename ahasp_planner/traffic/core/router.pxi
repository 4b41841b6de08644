# A* over safe intervals, as in `router.py`.


cdef struct Leg:
    const int* goals
    int goal_count
    double ready
    double duration
    double until
    double deadline
    bint paired
    # Once the search has come to this leg: the goals where the stay could be, in `Router.targets`.
    int first_target
    int target_count
    # The result. Its moves follow those of the leg before, in `Timetable.moves`.
    int moves_end
    int pose
    double start


cdef struct Target:
    int goal
    const double* table


cdef struct Label:
    int leg
    int pose
    int gap
    int before
    int arc  # or -1 where a stay has led here
    int rival  # the label that was expanded in this gap before
    double time
    double metres
    double depart
    double clear_by
    double turning


cdef struct Span:  # a piece's gaps in `Timetable.found`
    int64_t query  # for which they hold
    int first
    int last


@cython.final
cdef class Router(Timetable):
    """No move on a `closed` arc starts before it `opens`. `route` releases the GIL."""

    cdef readonly object roads
    cdef public double opens
    cdef frozenset closed_arcs
    cdef char* is_closed
    cdef double* stocked  # for each point, until when a shuttle stands there
    cdef double price
    cdef Span* spans
    cdef List labels, queue, targets
    cdef list borrowed  # tables for which the network has no room
    cdef int64_t borrowed_for

    # The present query.
    cdef int64_t query
    cdef int carrier
    cdef double since
    cdef Leg* legs
    cdef uint64_t salt  # unless 0, chance decides between ways that are as good

    def __cinit__(self, roads, closed=(), double opens=0.0, stocked=()):
        self.roads, self.price, self.opens = roads, roads.price, opens
        self.spans = <Span*>zeros(self.piece_count, sizeof(Span))
        self.is_closed = <char*>zeros(self.network.arc_count, 1)
        self.closed_arcs, self.borrowed = frozenset(), []
        self.closed = closed
        self.stocked = <double*>zeros(self.network.point_count, sizeof(double))
        for point in stocked:
            self.stocked[within(point, self.network.point_count)] = INFINITY

    def __dealloc__(self):
        free(self.spans)
        free(self.is_closed)
        free(self.stocked)
        free(self.labels.items)
        free(self.queue.items)
        free(self.targets.items)

    @property
    def closed(self):
        return self.closed_arcs

    @closed.setter
    def closed(self, arcs):
        closed = frozenset([within(arc, self.network.arc_count) for arc in arcs])
        for arc in closed ^ self.closed_arcs:
            self.is_closed[arc] = arc in closed
        self.closed_arcs = closed

    def route(self, int carrier, int pose, double since, legs):
        cdef int index, size = 0, first = 0, count = len(legs), points = self.network.point_count
        cdef bytearray room = bytearray((count + 1) * sizeof(Leg))
        cdef bytearray numbers = bytearray(sum([len(leg.goals) + 1 for leg in legs]) * sizeof(int))
        cdef Leg* its = <Leg*><char*>room
        cdef int* goals = <int*><char*>numbers
        cdef bint found
        within(pose, self.network.pose_count)
        within(0, count)
        for index, (its_goals, ready, duration, until, deadline, paired) in enumerate(legs):
            its[index] = new_leg(goals + size, len(its_goals), ready, duration, until, deadline)
            its[index].paired = paired
            for goal in its_goals:
                goals[size] = within(goal, points)
                size += 1
        with nogil:
            found = route(self, carrier, pose, since, its, count)
        if not found:
            return None
        laid = []
        for index in range(count):
            moves = write_moves(<Move*>self.moves.items, first, its[index].moves_end)
            laid.append(named_tuple(timetable.Laid, (moves, its[index].start)))
            first = its[index].moves_end
        return laid


cdef inline Leg new_leg(
    const int* goals, int count, double ready, double duration, double until, double deadline
) noexcept nogil:
    return Leg(goals, count, ready, duration, until, deadline, False, -1, 0, 0, 0, 0)


cdef const double* fetch_table(Router router, int goal) except NULL with gil:
    table = router.roads.to(goal)
    cdef const double[:, ::1] view = table
    if len(router.network.owners) < router.network.room:
        router.network.owners.append(table)
        router.network.tables[goal] = &view[0, 0]
    else:
        if router.borrowed_for != router.query:
            router.borrowed, router.borrowed_for = [], router.query
        router.borrowed.append(table)
    return &view[0, 0]


cdef inline const double* table_to(Router router, int goal) except NULL nogil:
    """The seconds from each pose, and then the metres. It lasts until the next query."""
    if router.network.tables[goal]:
        return router.network.tables[goal]
    return fetch_table(router, goal)


cdef inline double look_up(Router router, int start, int goal, bint in_metres) except -1 nogil:
    """The way from a pose on an empty floor, as a query of its own."""
    router.query += 1
    return table_to(router, goal)[in_metres * router.network.pose_count + start]


cdef inline Span* gaps_of(Router router, int piece) except NULL nogil:
    cdef Span* span = &router.spans[piece]
    if span.query != router.query:
        span.first = router.found.size
        find_gaps(router, router.carrier, piece, router.since)
        span.query, span.last = router.query, router.found.size
    return span


cdef inline Gap* gap(Router router, int index) noexcept nogil:
    return &(<Gap*>router.found.items)[index]


cdef inline Label* label(Router router, int index) noexcept nogil:
    return &(<Label*>router.labels.items)[index]


cdef inline int gap_at(Router router, int point, double time) except -2 nogil:
    cdef Span* span = gaps_of(router, point)
    cdef int index
    for index in range(span.first, span.last):
        if gap(router, index).start - EPSILON <= time <= gap(router, index).end + EPSILON:
            return index
    return -1


cdef int route(
    Router router, int carrier, int pose, double since, Leg* legs, int count
) except -1 nogil:
    """1 if there is a way, which is then in `moves` and the legs."""
    router.query += 1
    router.carrier, router.since, router.legs = carrier, since, legs
    router.found.size = router.labels.size = router.queue.size = router.targets.size = 0
    cdef Pose* at = &router.network.poses[pose]
    cdef Label here = Label(0, pose, gap_at(router, at.point, since), -1, -1, -1, since, 0, 0, 0, 0)
    cdef Label after
    cdef Leg* leg
    cdef int index
    if here.gap < 0:
        return 0
    extend(&router.labels, &here, 1, sizeof(Label))
    push(&router.queue, Entry(0, 0, 0, 0))
    while router.queue.size:
        index = pop(&router.queue)
        here = label(router, index)[0]
        if is_beaten(router, &here):
            continue
        label(router, index).rival = gap(router, here.gap).rivals
        gap(router, here.gap).rivals = index
        leg, at = &legs[here.leg], &router.network.poses[here.pose]
        if is_goal(leg, at.point):
            after = Label(here.leg + 1, here.pose, here.gap, index, -1, -1, 0, here.metres, 0, 0, 0)
            if leg.until == 0:
                after.pose, after.turning = at.halted, at.halting
            after.time = max(max(here.time + after.turning, leg.ready) + leg.duration, leg.until)
            if after.time <= gap(router, here.gap).end + EPSILON:
                if after.leg == count:
                    unwind(router, &after)
                    return 1
                offer(router, &after)
        drive_on(router, &here, index)
    return 0


cdef inline bint is_goal(Leg* leg, int point) noexcept nogil:
    cdef int index
    for index in range(leg.goal_count):
        if leg.goals[index] == point:
            return True
    return leg.goal_count == 0


cdef inline bint is_beaten(Router router, Label* new) noexcept nogil:
    cdef int index = gap(router, new.gap).rivals
    cdef Label* old
    while index >= 0:
        old = label(router, index)
        if old.leg == new.leg and old.pose == new.pose and old.time <= new.time + EPSILON:
            if old.metres <= new.metres + EPSILON:
                return True
        index = old.rival
    return False


cdef inline int drive_on(Router router, Label* here, int before) except -1 nogil:
    cdef Pose* at = &router.network.poses[here.pose]
    cdef Leg* leg = &router.legs[here.leg]
    cdef Exit* way
    cdef double earliest, leave_by = gap(router, here.gap).end
    cdef Label after = here[0]
    cdef Span* span
    cdef Arc* arc
    cdef int index
    after.before = before
    for way in router.network.exits[at.first_exit:at[1].first_exit]:
        arc, earliest = &router.network.arcs[way.arc], here.time + way.turning
        if leg.paired and router.stocked[arc.end] and not (leg.goal_count and is_goal(leg, arc.end)):
            earliest = max(earliest, router.stocked[arc.end])
            if earliest == INFINITY:
                continue
        if router.is_closed[way.arc]:
            earliest = max(earliest, router.opens)
        after.arc, after.pose, after.turning = way.arc, way.pose, way.turning
        after.metres = here.metres + arc.metres
        span = gaps_of(router, arc.block)
        for index in range(span.first, span.last):
            after.depart = max(earliest, gap(router, index).start)
            if after.depart > leave_by + EPSILON:
                break
            after.time, after.clear_by = after.depart + arc.seconds, gap(router, index).end
            if after.time <= after.clear_by + EPSILON:
                after.gap = gap_at(router, arc.end, after.time)
                if after.gap >= 0 and not is_beaten(router, &after):
                    offer(router, &after)
    return 0


cdef inline int offer(Router router, Label* new) except -1 nogil:
    """Queue a label, unless its leg can no longer be done."""
    cdef Leg* leg = &router.legs[new.leg]
    cdef Target* target
    if leg.first_target < 0:
        find_targets(router, leg)
    cdef Target* targets = <Target*>router.targets.items + leg.first_target
    cdef double seconds = INFINITY if leg.goal_count else 0, metres = seconds
    for target in targets[:leg.target_count]:
        seconds = min(seconds, target.table[new.pose])
        metres = min(metres, target.table[router.network.pose_count + new.pose])
    cdef double arrival = new.time + seconds
    if leg.target_count == 1:
        arrival = first_chance(router, leg, targets.goal, arrival)
    if arrival < leg.deadline:
        metres = router.price * (new.metres + metres)
        arrival = floor((max(arrival, leg.ready) - router.since + metres) * 1e4 + 0.5)
        if router.salt:
            seconds += EPSILON * uniform(&router.salt)
        push(&router.queue, Entry(arrival, seconds, new.leg, router.labels.size))
        extend(&router.labels, new, 1, sizeof(Label))
    return 0


cdef inline double first_chance(Router router, Leg* leg, int goal, double arrival) noexcept nogil:
    cdef int index
    cdef double time, end
    for index in range(router.spans[goal].first, router.spans[goal].last):
        time = max(arrival, gap(router, index).start)
        end = max(max(time, leg.ready) + leg.duration, leg.until)
        if end <= gap(router, index).end + 2 * EPSILON:
            return time
    return INFINITY


cdef int find_targets(Router router, Leg* leg) except -1 nogil:
    cdef Target target
    cdef Span* span
    cdef int number, index
    leg.first_target = router.targets.size
    for number in range(leg.goal_count):
        span = gaps_of(router, leg.goals[number])
        for index in range(span.first, span.last):
            if gap(router, index).start < leg.deadline and gap(router, index).end >= leg.until:
                target.goal, target.table = leg.goals[number], table_to(router, leg.goals[number])
                extend(&router.targets, &target, 1, sizeof(Target))
                break
    leg.target_count = router.targets.size - leg.first_target
    return 0


cdef int unwind(Router router, Label* last) except -1 nogil:
    cdef Label* here = last
    cdef Label* before
    cdef Move* move
    cdef Leg* leg
    cdef int count = 0
    cdef double seconds, latest, next_start = INFINITY
    while here.before >= 0:
        count += here.arc >= 0
        here = label(router, here.before)
    router.moves.size = 0
    reserve(&router.moves, count + 1, sizeof(Move))
    router.moves.size, here = count, last
    while here.before >= 0:
        before = label(router, here.before)
        leg = &router.legs[before.leg]
        if here.arc < 0:
            next_start = max(before.time + here.turning, leg.ready)
            leg.start, leg.moves_end, leg.pose = next_start, count, here.pose
        else:
            count -= 1
            move = &(<Move*>router.moves.items)[count]
            move[0] = Move(here.arc, here.depart, here.time)
            seconds = router.network.arcs[here.arc].seconds
            latest = min(min(next_start, here.clear_by) - seconds, gap(router, before.gap).end)
            if leg.until == 0 and latest > here.depart + EPSILON:
                move.depart, move.arrive = latest, latest + seconds
            next_start = move.depart
        next_start -= here.turning
        here = before
    return 0
