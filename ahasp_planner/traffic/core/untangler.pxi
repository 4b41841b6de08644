# Laying a plan with second thoughts: after each trip, a few of the latest may be laid again.
#
# An attempt lifts a trip that loses much and some that are in its way, and lays them in another
# order, as MAPF-LNS does (Li et al., 2021). It is made on a timetable without tails, which are
# seldom driven. Only if it gains are the tails laid again, and unless all have a way it is undone.
# So the full timetable is whole after every attempt, and one that fails leaves no trace.


cdef enum:
    MOST_LIFTED = 10


cdef struct Course:  # a trip's moves, into which its `cuts` point
    Trip trip
    List moves


cdef struct Latest:  # a carrier's last trip so far, which alone may be laid again
    Course laid
    Course trial
    int index  # among the layer's trips
    int pose  # at its start
    int[3] stops
    double[3] ready
    double[3] soonest  # on an empty floor
    bint lifted


cdef inline int set_moves(Course* course, int first, void* moves, int count) except -1 nogil:
    course.moves.size = first
    course.trip.cuts[4] = first + count
    return extend(&course.moves, moves, count, sizeof(Move))


cdef inline int book_course(Router router, Course* course) except -1 nogil:
    cdef Trip* trip = &course.trip
    return book(
        router, trip.carrier, trip.origin, trip.since, <Move*>course.moves.items, trip.cuts[4]
    )


@cython.final
cdef class Untangler:
    """Takes over a layer, and leaves the plan in it once all trips are laid."""

    cdef Layer layer
    cdef Router bare  # has the trips without their tails
    cdef Latest* latest  # for each carrier
    cdef int carrier_count
    cdef double* prices  # of a second's delay of each task
    cdef double[3] durations
    cdef int* lifted  # the carriers of this attempt
    cdef int lifted_count
    cdef double now  # when the newest trip begins
    cdef uint64_t random
    cdef readonly int64_t trips_laid  # those of attempts included

    def __cinit__(self, Layer layer, const int[::1] sequence, const int[::1] crews, prices):
        cdef int index
        cdef Trip* entry
        self.layer, self.bare = layer, Router(layer.router.roads)
        self.latest = <Latest*>zeros(layer.carrier_count, sizeof(Latest))
        self.carrier_count = layer.carrier_count
        self.lifted = <int*>zeros(self.carrier_count, sizeof(int))
        self.prices = <double*>zeros(layer.job_count, sizeof(double))
        for index in range(layer.job_count):
            self.prices[index] = prices[index]
        self.durations[0], self.durations[1] = layer.attach_time, layer.load_time
        self.durations[2] = layer.detach_time
        for index in range(layer.station_count):
            self.bare.stocked[index] = INFINITY if layer.rooms[index].is_chamber else 0
        layer.link(&sequence[0], &crews[0])
        layer.kept.trips.size = self.carrier_count
        clear(layer.router)
        for index in range(self.carrier_count):
            entry = trip_at(&layer.kept, enrol(self.bare, index))
            self.open(entry, <Move*>layer.kept.moves.items, index)
            book_course(layer.router, &self.latest[index].laid)

    def __dealloc__(self):
        cdef Latest* latest
        for latest in self.latest[:self.carrier_count]:
            free(latest.laid.moves.items)
            free(latest.trial.moves.items)
        free(self.latest)
        free(self.lifted)
        free(self.prices)

    def lay_next(self):
        """Lay one more trip around all the others. Returns its task."""
        cdef int task = self.layer.next_task()
        within(self.layer.kept.trips.size - self.carrier_count, self.layer.job_count)
        with nogil:
            self.lay_trip(task)
        return task

    @property
    def is_smooth(self):
        """No attempt would find a trip to begin with."""
        return self.losing_carrier() < 0

    def attempt(self, seeds):
        """Make an attempt for each seed. Returns those that gain."""
        cdef uint64_t seed
        cdef bint gains
        gaining = []
        for seed in seeds:
            with nogil:
                gains = self.try_seed(seed)
            if gains:
                gaining.append(seed)
        return gaining

    def finish(self):
        """Hand the layer the plan. Returns its cost."""
        cdef int carrier
        cdef Trip* trip
        cdef double cost = self.layer.least_cost
        for carrier in range(self.carrier_count):
            self.close(&self.latest[carrier])
        for trip in trip_at(&self.layer.kept, 0)[self.carrier_count:self.layer.kept.trips.size]:
            cost += self.layer.excess_of(trip)
        return cost

    cdef int open(self, Trip* trip, Move* moves, int index) except -1 nogil:
        cdef Latest* latest = &self.latest[trip.carrier]
        cdef int cut
        latest.laid.trip, latest.index = trip[0], index
        for cut in range(5):
            latest.laid.trip.cuts[cut] -= trip.cuts[0]
        return set_moves(&latest.laid, 0, moves + trip.cuts[0], latest.laid.trip.cuts[4])

    cdef int close(self, Latest* latest) except -1 nogil:
        cdef Laying* kept = &self.layer.kept
        cdef Trip* trip = trip_at(kept, latest.index)
        cdef int cut
        trip[0] = latest.laid.trip
        for cut in range(5):
            trip.cuts[cut] += kept.moves.size
        return extend(&kept.moves, latest.laid.moves.items, latest.laid.moves.size, sizeof(Move))

    cdef int lay_trip(self, int task) except -1 nogil:
        cdef Job* job = &self.layer.jobs[task]
        cdef Agv* carrier = &self.layer.agvs[job.crew[0]]
        cdef Latest* latest = &self.latest[job.crew[0]]
        cdef Trip trip
        self.close(latest)
        latest.pose, self.now = carrier.pose, carrier.time
        latest.stops[0] = self.layer.agvs[job.crew[1]].point
        latest.stops[1], latest.stops[2] = job.source, job.destination
        latest.ready[0], latest.ready[1] = carrier.attach, job.release
        latest.ready[2] = self.layer.rooms[job.destination].visited if self.layer.rooms else 0
        latest.soonest[0], latest.soonest[1] = carrier.attach, carrier.load
        latest.soonest[2] = carrier.load + self.durations[1]
        latest.soonest[2] += self.layer.onwards(job.source, job.destination)
        trip.excess = self.layer.trial.trips.size = self.layer.trial.moves.size = 0
        self.layer.lay_trip(task, &trip)
        self.layer.fire(&trip, <Move*>self.layer.trial.moves.items)
        self.open(&trip, <Move*>self.layer.trial.moves.items, self.layer.kept.trips.size)
        extend(&self.layer.kept.trips, &trip, 1, sizeof(Trip))
        self.trips_laid += 1
        return self.book_trip(self.bare, &latest.laid)

    cdef inline double end_of(self, Trip* trip) noexcept nogil:
        return trip.since if trip.task < 0 else trip.starts[2] + self.durations[2]

    cdef inline int book_trip(self, Router router, Course* course) except -1 nogil:
        """Without its tail: at its end the carrier is gone."""
        cdef Trip* trip = &course.trip
        book(router, trip.carrier, trip.origin, trip.since, <Move*>course.moves.items, trip.cuts[3])
        return lift(router, trip.carrier, self.end_of(trip))

    cdef inline double loss(self, Trip* trip) noexcept nogil:
        """What traffic costs the trip, and all that waits for it."""
        cdef double detour = trip.metres - self.layer.jobs[trip.task].least
        return self.prices[trip.task] * trip.wait + self.layer.distance_weight * detour

    cdef inline bint is_handed_on(self, Trip* trip) noexcept nogil:
        """The shuttle's next trip is laid."""
        return self.layer.agvs[trip.shuttle].task != self.layer.jobs[trip.task].next[1]

    cdef int try_seed(self, uint64_t seed) except -1 nogil:
        cdef int carrier, trips
        cdef bint gains
        self.random = seed << 24 ^ self.layer.kept.trips.size
        self.bare.salt = ~self.random
        trips = self.choose()
        gains = trips and self.route_trips() and self.route_tails()
        if gains:
            for carrier in self.lifted[:self.lifted_count]:
                self.adopt(&self.latest[carrier])
        else:
            self.lift_trips(self.bare, trips)
            for carrier in self.lifted[:trips]:
                self.book_trip(self.bare, &self.latest[carrier].laid)
        self.keep_first(0)
        return gains

    cdef int choose(self) except -1 nogil:
        """A trip that loses much, and then in any order some in its way and in theirs. How many."""
        cdef int index, other, count = 2 + below(&self.random, MOST_LIFTED - 1)
        cdef int first = self.losing_carrier()
        if first < 0:
            return 0
        self.add(first)
        for index in range(count):
            if self.lifted_count < count:
                self.add_obstacles(&self.latest[self.lifted[index % self.lifted_count]])
        for index in range(1, self.lifted_count):
            other = index + below(&self.random, self.lifted_count - index)
            self.lifted[index], self.lifted[other] = self.lifted[other], self.lifted[index]
        self.keep_first(min(self.lifted_count, count))
        return self.lifted_count

    cdef int losing_carrier(self) noexcept nogil:
        """One whose trip is not over, by chance in proportion to its loss, or -1."""
        cdef Latest* latest
        cdef int carrier = -1
        cdef double loss, total = 0
        for latest in self.latest[:self.carrier_count]:
            if latest.laid.trip.task >= 0 and self.end_of(&latest.laid.trip) >= self.now:
                loss = self.loss(&latest.laid.trip)
                if loss > EPSILON:
                    total += loss
                    if uniform(&self.random) * total < loss:
                        carrier = latest.laid.trip.carrier
        return carrier

    cdef void keep_first(self, int count) noexcept nogil:
        cdef int carrier
        for carrier in self.lifted[count:self.lifted_count]:
            self.latest[carrier].lifted = False
        self.lifted_count = count

    cdef int lift_trips(self, Router router, int count) except -1 nogil:
        """Those of the first so many carriers of this attempt."""
        cdef int carrier
        for carrier in self.lifted[:count]:
            lift(router, carrier, self.latest[carrier].laid.trip.since)
        return 0

    cdef inline void add(self, int carrier) noexcept nogil:
        if not self.latest[carrier].lifted:
            self.latest[carrier].lifted = True
            self.lifted[self.lifted_count] = carrier
            self.lifted_count += 1

    cdef int add_obstacles(self, Latest* latest) except -1 nogil:
        """Add those that the trip would meet on one of its quickest ways, on time or a bit late."""
        cdef double delay = max(0.0, 2 * uniform(&self.random) - 1) * latest.laid.trip.wait
        cdef double arrival
        cdef int leg, block, pose = latest.pose
        cdef const double* table
        cdef Pose* poses = self.bare.network.poses
        cdef Exit* way
        for leg in range(3):
            table, arrival = table_to(self.bare, latest.stops[leg]), latest.soonest[leg] + delay
            while poses[pose].point != latest.stops[leg]:
                way = self.quickest_exit(pose, table)
                block = self.bare.network.arcs[way.arc].block
                self.add_near(self.bare, block, arrival - table[pose], arrival - table[way.pose])
                pose = way.pose
            self.add_near(self.bare, latest.stops[leg], arrival, arrival + self.durations[leg])
            pose = poses[latest.stops[leg]].docked
        return 0

    cdef inline Exit* quickest_exit(self, int pose, const double* table) noexcept nogil:
        """Any of those that are as quick."""
        cdef Pose* at = &self.bare.network.poses[pose]
        cdef Exit* way
        cdef Exit* best = NULL
        cdef double seconds, least = INFINITY
        for way in self.bare.network.exits[at.first_exit:at[1].first_exit]:
            seconds = way.turning + self.bare.network.arcs[way.arc].seconds + table[way.pose]
            seconds += EPSILON * uniform(&self.random)
            if seconds < least:
                best, least = way, seconds
        return best

    cdef void add_near(self, Router router, int piece, double start, double end) noexcept nogil:
        """Add the carriers whose latest courses are too near the piece in this time."""
        cdef Rows* conflicts = &router.network.conflicts
        cdef Booking* booking
        cdef int other, index
        for other in conflicts.items[conflicts.firsts[piece]:conflicts.firsts[piece + 1]]:
            for index in range(router.pieces[other].bookings.size - 1, -1, -1):
                booking = &(<Booking*>router.pieces[other].bookings.items)[index]
                if booking.end <= start + EPSILON:
                    break
                if booking.start < end - EPSILON:
                    if booking.end > self.latest[booking.carrier].laid.trip.since + EPSILON:
                        self.add(booking.carrier)

    cdef int route_trips(self) except -1 nogil:
        """Lay the chosen trips again with no regard for tails. 1 if they then lose less."""
        cdef Latest* latest
        cdef int carrier
        cdef double allowed = -EPSILON
        self.lift_trips(self.bare, self.lifted_count)
        for carrier in self.lifted[:self.lifted_count]:
            allowed += self.loss(&self.latest[carrier].laid.trip)
        for carrier in self.lifted[:self.lifted_count]:
            latest = &self.latest[carrier]
            if not self.route_trip(latest, allowed / self.prices[latest.laid.trip.task]):
                return 0
            allowed -= self.loss(&latest.trial.trip)
            if allowed < 0:
                return 0
            self.book_trip(self.bare, &latest.trial)
        return 1

    cdef int route_trip(self, Latest* latest, double most_wait) except -1 nogil:
        """What other trips have counted on, a free place or a free shuttle, may not come later."""
        cdef Trip* old = &latest.laid.trip
        cdef Trip* new = &latest.trial.trip
        cdef Leg[3] legs
        cdef int leg
        cdef bint handed_on = self.is_handed_on(old)
        if handed_on:
            most_wait = min(most_wait, old.wait)
        for leg in range(3):
            legs[leg] = new_leg(
                &latest.stops[leg], 1, latest.ready[leg], self.durations[leg], 0,
                latest.soonest[leg] + most_wait + EPSILON,
            )
            legs[leg].paired = leg > 0
        self.trips_laid += 1
        if not route(self.bare, old.carrier, latest.pose, old.since, legs, 3):
            return 0
        if self.layer.rooms and legs[0].start > old.starts[0]:
            return 0
        if handed_on and legs[2].start > old.starts[2]:
            return 0
        new[0] = old[0]
        note_legs(new, self.bare, legs)
        new.wait = new.starts[2] - latest.soonest[2]
        set_moves(&latest.trial, 0, self.bare.moves.items, new.cuts[3])
        return 1

    cdef int route_tails(self) except -1 nogil:
        """Book the new trips for good, if they and all whose tails they cross get a new tail."""
        cdef int carrier, index, trips = self.lifted_count
        cdef Latest* latest
        cdef Booking* booking
        cdef List* own
        self.lift_trips(self.layer.router, trips)
        for carrier in self.lifted[:trips]:
            own = &(<List*>self.bare.carriers.items)[carrier]
            for index in range(own.size - 1, -1, -1):
                booking = &(<Booking*>own.items)[index]
                if booking.end <= self.latest[carrier].laid.trip.since:
                    break
                self.add_near(self.layer.router, booking.piece, booking.start, booking.end)
        for carrier in self.lifted[trips:self.lifted_count]:
            latest = &self.latest[carrier]
            latest.trial.trip = latest.laid.trip
            set_moves(&latest.trial, 0, latest.laid.moves.items, latest.laid.trip.cuts[3])
            lift(self.layer.router, carrier, self.end_of(&latest.laid.trip))
        for carrier in self.lifted[:trips]:
            self.book_trip(self.layer.router, &self.latest[carrier].trial)
        for carrier in self.lifted[:self.lifted_count]:
            if not self.route_tail(&self.latest[carrier].trial):
                break
        else:
            return 1
        self.lift_trips(self.layer.router, self.lifted_count)
        for carrier in self.lifted[:self.lifted_count]:
            book_course(self.layer.router, &self.latest[carrier].laid)
        return 0

    cdef int route_tail(self, Course* course) except -1 nogil:
        cdef Trip* trip = &course.trip
        cdef Leg tail = new_leg(self.layer.places, self.layer.place_count, 0, 0, INFINITY, INFINITY)
        self.trips_laid += 1
        if not route(self.layer.router, trip.carrier, trip.pose, self.end_of(trip), &tail, 1):
            return 0
        set_moves(course, trip.cuts[3], self.layer.router.moves.items, tail.moves_end)
        book_course(self.layer.router, course)
        return 1

    cdef int adopt(self, Latest* latest) except -1 nogil:
        cdef Course old = latest.laid
        latest.laid, latest.trial = latest.trial, old
        cdef Trip* trip = &latest.laid.trip
        if trip.task < 0:
            return 0
        cdef Job* job = &self.layer.jobs[trip.task]
        cdef Agv* carrier = &self.layer.agvs[trip.carrier]
        carrier.time, carrier.pose = self.end_of(trip), trip.pose
        if not self.is_handed_on(trip):
            self.layer.agvs[trip.shuttle].time = carrier.time + job.unload_time
        self.layer.enable(job.next[0])
        return self.layer.enable(job.next[1])
