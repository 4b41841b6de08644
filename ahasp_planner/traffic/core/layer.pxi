# Laying all the trips of a plan, and of plans that differ from it.
#
# Tasks and AGVs are known by number, the carriers first. A plan is a firing sequence, and `crews`
# with each task's carrier and shuttle in turn.


cdef struct Job:
    int source
    int destination
    double release
    double unload_time
    double due
    double weight
    # In the plan that is being laid.
    int[2] crew
    int[2] next  # each AGV's task after this one, or -1
    double least  # metres on an empty floor
    int giver  # the task that makes room for it, or -1
    int taker  # the one that it makes room for, or -1
    int next_given  # the task that makes room at its meeting station after it
    double room  # from when it has room, or infinity until its giver is laid


cdef struct Room:  # a point's free places, as in `model.room`
    int limit  # how many there are at the start, or -1 for any number
    int spare
    int oldest  # of the tasks that have made one, or -1
    int newest
    # For a chamber, after the trips that are laid.
    bint is_chamber
    int shuttles
    double emptied  # when the last to leave it has attached
    double visited  # when the last pair has come to give way there


cdef struct Agv:
    int point
    int pose
    double time  # when it is free there
    int task  # its next one, or -1
    # For a carrier whose next task is enabled: when it could attach and load on an empty floor.
    double attach
    double load


cdef struct Trip:
    int task  # or -1 for a carrier's first way to a parking place
    int carrier
    int shuttle
    int giver
    int origin
    int pose  # at its end
    double since
    int[5] cuts  # in `Laying.moves`: to the shuttle, the source, the destination, and the tail
    double[3] starts  # of attaching, loading and detaching
    double metres
    double wait  # seconds that traffic has cost it
    double excess  # the cost of lateness and detours, of this trip and all before it


cdef struct Laying:
    List trips
    List moves


cdef inline Trip* trip_at(Laying* laying, int index) noexcept nogil:
    return &(<Trip*>laying.trips.items)[index]


@cython.final
cdef class Layer:
    """Holds one laid plan. Another is laid only from the first trip in which it differs.

    `entries` has each carrier's point, time and way to a parking place, and `shuttles` each
    shuttle's point and time.
    """

    cdef Router router
    cdef Job* jobs
    cdef Agv* first  # as they start
    cdef Agv* agvs
    cdef int* places
    cdef Room* rooms  # or NULL with room everywhere
    cdef int job_count, carrier_count, agv_count, place_count, station_count
    cdef double attach_time, load_time, detach_time, distance_weight
    cdef Laying kept, trial
    cdef int shared  # how many of the kept trips come before those of the trial
    cdef double least_cost  # of the trial's metres on an empty floor
    cdef readonly int64_t trips_laid

    def __cinit__(self, roads, problem, places, chambers, entries, shuttles):
        cdef Trip trip
        cdef int index
        trip.task, trip.excess = -1, 0
        self.router = Router(roads)
        self.read_problem(problem, roads.floor.point)
        for index in chambers if self.rooms else ():
            self.rooms[index].is_chamber = True
        self.place_count, self.carrier_count = len(places), len(entries)
        self.agv_count = len(entries) + len(shuttles)
        self.places = <int*>zeros(self.place_count, sizeof(int))
        self.first = <Agv*>zeros(self.agv_count, sizeof(Agv))
        self.agvs = <Agv*>zeros(self.agv_count, sizeof(Agv))
        for index, place in enumerate(places):
            self.places[index] = place
        for index, start in enumerate([*entries, *shuttles]):
            self.first[index] = Agv(start[0], start[0], start[1], -1, 0, INFINITY)
        for index, (point, since, tail) in enumerate(entries):
            trip.carrier, trip.origin, trip.since = enrol(self.router, index), point, since
            trip.pose = point
            trip.cuts[0] = trip.cuts[1] = trip.cuts[2] = trip.cuts[3] = self.kept.moves.size
            read_moves(self.router.network, tail, &self.kept.moves)
            trip.cuts[4] = self.kept.moves.size
            extend(&self.kept.trips, &trip, 1, sizeof(Trip))

    def __dealloc__(self):
        free(self.jobs)
        free(self.first)
        free(self.agvs)
        free(self.places)
        free(self.rooms)
        free(self.kept.trips.items)
        free(self.kept.moves.items)
        free(self.trial.trips.items)
        free(self.trial.moves.items)

    cdef int read_problem(self, problem, point) except -1:
        cdef Job* job
        cdef int index
        fleet = problem.fleet
        self.attach_time, self.load_time = fleet.attach_time, fleet.load_time
        self.detach_time = fleet.detach_time
        self.distance_weight = problem.objective.distance_weight
        self.job_count = len(problem.tasks)
        self.jobs = <Job*>zeros(self.job_count, sizeof(Job))
        for index, task in enumerate(problem.tasks):
            job = &self.jobs[index]
            job.source, job.destination = point[task.source], point[task.destination]
            job.release, job.unload_time = task.release, problem.unload_time(task)
            job.due, job.weight = INFINITY if task.due is None else task.due, task.weight
            job.giver = job.taker = -1
        if problem.room is not None:
            self.rooms = <Room*>zeros(self.router.network.point_count, sizeof(Room))
            self.station_count = len(point)
            for name, index in point.items():
                self.rooms[index].limit = problem.spare.get(name, -1)
        return 0

    def judge(
        self, const int[::1] sequence, const int[::1] crews, double limit=INFINITY, double hope=1
    ):
        """The plan's cost on the floor, or infinity as soon as it looks like passing the limit.

        `hope` is the share of the kept plan's lateness and detours that later trips may yet avoid.
        """
        cdef double cost
        with nogil:
            self.link(&sequence[0], &crews[0])
            cost = self.lay(limit, hope)
        return cost

    def keep(self):
        """Hold the plan that was judged last, which must have had a cost."""
        cdef int index, cut, first = trip_at(&self.kept, self.shared - 1).cuts[4]
        self.kept.trips.size, self.kept.moves.size = self.shared, first
        extend(&self.kept.trips, self.trial.trips.items, self.trial.trips.size, sizeof(Trip))
        extend(&self.kept.moves, self.trial.moves.items, self.trial.moves.size, sizeof(Move))
        for index in range(self.shared, self.kept.trips.size):
            for cut in range(5):
                trip_at(&self.kept, index).cuts[cut] += first

    def adopt(self, Layer other):
        """Hold the plan that another layer of the same problem holds."""
        self.kept.trips.size = self.kept.moves.size = 0
        extend(&self.kept.trips, other.kept.trips.items, other.kept.trips.size, sizeof(Trip))
        extend(&self.kept.moves, other.kept.moves.items, other.kept.moves.size, sizeof(Move))

    def waits(self, double[::1] seconds):
        """Fill in what traffic costs each task of the kept plan."""
        cdef Trip* trip
        for trip in trip_at(&self.kept, 0)[self.carrier_count:self.kept.trips.size]:
            seconds[trip.task] = trip.wait

    def trip(self, int index):
        """A kept trip: its task, its moves to the shuttle and on, its starts and its metres."""
        index = within(self.carrier_count + index, self.kept.trips.size)
        cdef Trip* trip = trip_at(&self.kept, index)
        cdef Move* moves = <Move*>self.kept.moves.items
        return (
            trip.task,
            write_moves(moves, trip.cuts[0], trip.cuts[1]),
            write_moves(moves, trip.cuts[1], trip.cuts[3]),
            (trip.starts[0], trip.starts[1], trip.starts[2]),
            trip.metres,
        )

    def tail(self, int carrier):
        """The carrier's moves to a parking place, after its last kept trip."""
        cdef Trip* trip = trip_at(&self.kept, self.kept.trips.size - 1)
        within(carrier, self.carrier_count)
        while trip.carrier != carrier:
            trip -= 1
        return write_moves(<Move*>self.kept.moves.items, trip.cuts[3], trip.cuts[4])

    cdef inline double way(self, int start, int goal, bint in_metres) except -1 nogil:
        return look_up(self.router, start, goal, in_metres)

    cdef inline double onwards(self, int start, int goal) except -1 nogil:
        """The seconds from one step to the next."""
        return self.way(self.router.network.poses[start].docked, goal, False)

    cdef void pass_place(self, int task, int meeting) noexcept nogil:
        cdef Job* job = &self.jobs[task]
        cdef Room* given = &self.rooms[meeting]
        cdef Room* taken = &self.rooms[job.destination]
        job.giver = job.taker = job.next_given = -1
        job.room = 0
        if given == taken:
            return
        if given.limit >= 0:
            if given.oldest < 0:
                given.oldest = task
            else:
                self.jobs[given.newest].next_given = task
            given.newest = task
        if taken.spare > 0:
            taken.spare -= 1
        elif taken.limit >= 0:
            job.giver, job.room = taken.oldest, INFINITY
            self.jobs[job.giver].taker, taken.oldest = task, self.jobs[job.giver].next_given

    cdef void stock(self, int point, int shuttles, double time) noexcept nogil:
        """So many shuttles come to a point or, at `time`, leave it."""
        cdef Room* room = &self.rooms[point]
        if room.is_chamber:
            room.shuttles, room.emptied = room.shuttles + shuttles, max(room.emptied, time)
            self.router.stocked[point] = INFINITY if room.shuttles else room.emptied

    cdef void restock(self, Trip* trip, Move* moves) noexcept nogil:
        """Note what a trip does to the chambers. Its `cuts` point into `moves`."""
        cdef Move* move
        cdef Room* room
        self.stock(self.agvs[trip.shuttle].point, -1, trip.starts[0])
        self.stock(self.jobs[trip.task].destination, 1, 0)
        for move in moves[trip.cuts[1]:trip.cuts[3]]:
            room = &self.rooms[self.router.network.arcs[move.arc].end]
            if room.is_chamber:
                room.visited = max(room.visited, move.arrive)

    cdef void reset_rooms(self) noexcept nogil:
        cdef int point
        cdef Room* room
        cdef Agv* shuttle
        for point in range(self.station_count):
            room = &self.rooms[point]
            room[0] = Room(room.limit, room.limit, -1, -1, room.is_chamber, 0, 0, 0)
            self.router.stocked[point] = 0
        for shuttle in self.first[self.carrier_count:self.agv_count]:
            self.stock(shuttle.point, 1, 0)

    cdef int link(self, const int* sequence, const int* crews) except -1 nogil:
        """Chain each AGV's tasks, and put the AGVs at their starts."""
        cdef int position, task, kind
        cdef Agv* carrier
        cdef Agv* shuttle
        cdef Job* job
        memcpy(self.agvs, self.first, self.agv_count * sizeof(Agv))
        self.least_cost = 0
        if self.rooms:
            self.reset_rooms()
        for position in range(self.job_count):
            task = sequence[position]
            job = &self.jobs[task]
            carrier, shuttle = &self.agvs[crews[2 * task]], &self.agvs[crews[2 * task + 1]]
            job.least = self.way(carrier.point, shuttle.point, True)
            job.least += self.way(shuttle.point, job.source, True)
            job.least += self.way(job.source, job.destination, True)
            self.least_cost += self.distance_weight * job.least
            if self.rooms:
                self.pass_place(task, shuttle.point)
            carrier.point = shuttle.point = job.destination
        memcpy(self.agvs, self.first, self.agv_count * sizeof(Agv))
        for position in range(self.job_count - 1, -1, -1):
            task = sequence[position]
            job = &self.jobs[task]
            for kind in range(2):
                job.crew[kind] = crews[2 * task + kind]
                job.next[kind] = self.agvs[job.crew[kind]].task
                self.agvs[job.crew[kind]].task = task
        for position in range(self.carrier_count):
            self.enable(self.agvs[position].task)
        return 0

    cdef inline int enable(self, int task) except -1 nogil:
        if task < 0:
            return 0
        cdef Job* job = &self.jobs[task]
        cdef Agv* carrier = &self.agvs[job.crew[0]]
        cdef Agv* shuttle = &self.agvs[job.crew[1]]
        cdef double arrival, retrieval
        if carrier.task == task and shuttle.task == task:
            arrival = carrier.time + self.way(carrier.pose, shuttle.point, False)
            retrieval = self.attach_time + self.onwards(shuttle.point, job.source)
            carrier.attach = max(max(arrival, shuttle.time), job.release - retrieval)
            carrier.attach = max(carrier.attach, job.room)
            carrier.load = carrier.attach + retrieval
        return 0

    cdef inline int next_task(self) noexcept nogil:
        """Of the enabled tasks, the first to load."""
        cdef Agv* best = self.agvs
        cdef Agv* agv
        for agv in self.agvs[1:self.carrier_count]:
            if agv.load < best.load:
                best = agv
        return best.task

    cdef inline int fire(self, Trip* trip, Move* moves) except -1 nogil:
        cdef Job* job = &self.jobs[trip.task]
        cdef double detached = trip.starts[2] + self.detach_time, done = detached + job.unload_time
        if self.rooms:
            self.restock(trip, moves)
        self.agvs[trip.carrier] = Agv(job.destination, trip.pose, detached, job.next[0], 0, INFINITY)
        self.agvs[trip.shuttle] = Agv(job.destination, trip.pose, done, job.next[1], 0, INFINITY)
        if job.taker >= 0:
            self.jobs[job.taker].room = trip.starts[0] + self.attach_time
            self.enable(job.taker)
        self.enable(job.next[0])
        return self.enable(job.next[1])

    cdef double lay(self, double limit, double hope) except -1 nogil:
        cdef int index, task, count = self.carrier_count + self.job_count
        cdef double to_come = 0
        cdef Trip* old
        cdef Trip trip
        self.shared = self.carrier_count
        self.trial.trips.size = self.trial.moves.size = 0
        while self.shared < self.kept.trips.size:
            old, task = trip_at(&self.kept, self.shared), self.next_task()
            if task != old.task or self.jobs[task].giver != old.giver:
                break
            if self.jobs[task].crew[0] != old.carrier or self.jobs[task].crew[1] != old.shuttle:
                break
            self.fire(old, <Move*>self.kept.moves.items)
            self.shared += 1
        trip.excess = trip_at(&self.kept, self.shared - 1).excess
        for index in range(self.shared, count):
            if self.kept.trips.size == count:
                to_come = trip_at(&self.kept, count - 1).excess
                to_come -= trip_at(&self.kept, index - 1).excess
            if self.least_cost + trip.excess + (1 - hope) * to_come > limit:
                return INFINITY
            if index == self.shared:
                self.book_shared()
            self.lay_trip(self.next_task(), &trip)
            self.fire(&trip, <Move*>self.trial.moves.items)
        return self.least_cost + trip.excess

    cdef int book_shared(self) except -1 nogil:
        """Book the trips that both plans have, but for those that are over before any new one."""
        cdef double horizon = INFINITY
        cdef Trip* trip
        cdef Agv* agv
        cdef Move* moves = <Move*>self.kept.moves.items
        for agv in self.agvs[:self.carrier_count]:
            if agv.task >= 0:
                horizon = min(horizon, agv.time)
        clear(self.router)
        for trip in trip_at(&self.kept, 0)[:self.shared]:
            if trip.task >= 0 and trip.starts[2] + self.detach_time < horizon - 1:
                if trip.starts[2] + self.detach_time < self.agvs[trip.carrier].time:
                    continue
            book(
                self.router, trip.carrier, trip.origin, trip.since,
                moves + trip.cuts[0], trip.cuts[4] - trip.cuts[0],
            )
        return 0

    cdef int lay_trip(self, int task, Trip* trip) except -1 nogil:
        """Add a trip to the trial. `trip` comes with the excess of those before."""
        cdef Job* job = &self.jobs[task]
        cdef Agv* carrier = &self.agvs[job.crew[0]]
        cdef int meeting = self.agvs[job.crew[1]].point
        cdef Leg[4] legs
        legs[0] = new_leg(&meeting, 1, carrier.attach, self.attach_time, 0, INFINITY)
        legs[1] = new_leg(&job.source, 1, job.release, self.load_time, 0, INFINITY)
        legs[2] = new_leg(&job.destination, 1, 0, self.detach_time, 0, INFINITY)
        legs[3] = new_leg(self.places, self.place_count, 0, 0, INFINITY, INFINITY)
        if self.rooms:
            legs[1].paired = legs[2].paired = True
            legs[2].ready = self.rooms[job.destination].visited
            if self.rooms[meeting].shuttles == 1:  # it takes that one along
                self.router.stocked[meeting] = self.rooms[meeting].emptied
        if not route(self.router, job.crew[0], carrier.pose, carrier.time, legs, 4):
            return no_way()
        cdef Move* moves = <Move*>self.router.moves.items
        book(self.router, job.crew[0], carrier.point, carrier.time, moves, legs[3].moves_end)

        trip.task, trip.carrier, trip.shuttle = task, job.crew[0], job.crew[1]
        trip.origin, trip.since, trip.giver = carrier.point, carrier.time, job.giver
        trip.cuts[0] = self.trial.moves.size
        note_legs(trip, self.router, legs)
        trip.cuts[4] = trip.cuts[0] + legs[3].moves_end
        trip.wait = trip.starts[2] - carrier.load - self.load_time
        trip.wait -= self.onwards(job.source, job.destination)
        trip.excess += self.excess_of(trip)
        extend(&self.trial.moves, moves, legs[3].moves_end, sizeof(Move))
        extend(&self.trial.trips, trip, 1, sizeof(Trip))
        self.trips_laid += 1
        return 0

    cdef inline double excess_of(self, Trip* trip) noexcept nogil:
        """The cost of one trip's detours and lateness."""
        cdef Job* job = &self.jobs[trip.task]
        cdef double late = max(trip.starts[2] + self.detach_time + job.unload_time - job.due, 0.0)
        cdef double detour = trip.metres - job.least
        return self.distance_weight * detour + (1 - self.distance_weight) * job.weight * late


cdef void note_legs(Trip* trip, Router router, Leg* legs) noexcept nogil:
    """Fill in what the router has found for the three steps."""
    cdef int index
    trip.pose, trip.metres = legs[2].pose, 0
    for index in range(3):
        trip.cuts[index + 1] = trip.cuts[0] + legs[index].moves_end
        trip.starts[index] = legs[index].start
    for index in range(legs[2].moves_end):
        trip.metres += router.network.arcs[(<Move*>router.moves.items)[index].arc].metres


cdef int no_way() except -1 with gil:
    raise AssertionError("the parking check lets every trip be laid")
