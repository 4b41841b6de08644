# Annealing for tasks that each have a shuttle of their own, so that no route waits for another.
#
# A change is then judged from its two routes alone, far faster than in the net. Threads
# may work at once on different carriers.


cdef enum:
    LONGEST_RUN = 3  # tasks that are exchanged, unless they are the whole rest of a route
    REACH = 2  # by how many tasks the rests of two routes may differ where they exchange


cdef struct Errand:  # a task with its shuttle
    int meeting
    int destination
    double ready  # to attach
    double work  # from then until the carrier is free
    double due  # for that
    double weight


cdef struct Call:  # a place in a route. The first is the carrier's start.
    int task
    int station  # where the carrier is free afterwards
    double free
    double cost  # of the route up to here
    double price  # of a second's delay, for this task and the rest


cdef struct Run:  # a part of a route
    int carrier
    int first
    int size


@cython.final
cdef class Rounds(Arena):
    """`seconds` and `travel` have the time and the cost of the way between two stations."""

    cdef const double[:, ::1] seconds, travel
    cdef Errand* errands
    cdef Call** calls
    cdef int* sizes  # of the routes, with their starts
    cdef int carrier_count

    def __init__(self, seconds, travel, errands, starts, routes):
        cdef int carrier, index
        self.seconds, self.travel, self.carrier_count = seconds, travel, len(routes)
        self.errands = <Errand*>self.zeros(len(errands), sizeof(Errand))
        for index, (meeting, destination, ready, work, due, weight) in enumerate(errands):
            due = min(due, NEVER)
            self.errands[index] = Errand(meeting, destination, ready, work, due, weight)
        self.calls = <Call**>self.zeros(len(routes), sizeof(Call*))
        self.sizes = self.integers(len(routes))
        for carrier, (station, time) in enumerate(starts):
            self.calls[carrier] = <Call*>self.zeros(len(errands) + 1, sizeof(Call))
            self.calls[carrier][0] = Call(-1, station, time, 0, 0)
            self.sizes[carrier] = 1 + len(routes[carrier])
            for index, task in enumerate(routes[carrier], 1):
                self.calls[carrier][index].task = task
            self.retime(carrier, 1)

    @property
    def routes(self):
        return [
            [self.calls[carrier][index].task for index in range(1, self.sizes[carrier])]
            for carrier in range(self.carrier_count)
        ]

    def anneal(self, const int[::1] carriers, double temperature, int tries, uint64_t seed):
        """Exchange runs between the routes of these carriers, at least two. Releases the GIL."""
        cdef Random rng = Random(seed)
        cdef int one, other, count = len(carriers)
        with nogil:
            for _ in range(tries):
                one, other = below(&rng, count), below(&rng, count - 1)
                other += other >= one
                self.try_exchange(carriers[one], carriers[other], temperature, &rng)

    cdef inline double cost_of(self, int carrier) noexcept nogil:
        return self.calls[carrier][self.sizes[carrier] - 1].cost

    cdef inline Call follow(self, Call before, int task) noexcept nogil:
        cdef Errand* errand = &self.errands[task]
        cdef double arrival = before.free + self.seconds[before.station, errand.meeting]
        cdef double free = max(arrival, errand.ready) + errand.work
        cdef double cost = before.cost + self.travel[before.station, errand.meeting]
        cost += errand.weight * excess(free, errand.due)
        return Call(task, errand.destination, free, cost, 0)

    cdef void retime(self, int carrier, int first) noexcept nogil:
        cdef Call* calls = self.calls[carrier]
        cdef Errand* errand
        cdef int index
        cdef double price = 0
        for index in range(first, self.sizes[carrier]):
            calls[index] = self.follow(calls[index - 1], calls[index].task)
        for index in range(self.sizes[carrier] - 1, 0, -1):
            errand = &self.errands[calls[index].task]
            price += errand.weight * (calls[index].free >= errand.due)
            calls[index].price = price

    cdef inline double estimate(self, Run out, Run into) noexcept nogil:
        """A route's cost with another run in place of its own, if the rest shifts evenly."""
        cdef Call call = self.calls[out.carrier][out.first - 1]
        cdef Call* calls = self.calls[into.carrier] + into.first
        cdef int index
        if into.size > LONGEST_RUN:
            return self.with_rest(call, into.carrier, into.first)
        for index in range(into.size):
            call = self.follow(call, calls[index].task)
        return self.with_rest(call, out.carrier, out.first + out.size)

    cdef inline double with_rest(self, Call before, int carrier, int first) noexcept nogil:
        if first == self.sizes[carrier]:
            return before.cost
        cdef Call* old = &self.calls[carrier][first]
        cdef Call new = self.follow(before, old.task)
        cdef double later = old[1].price if first + 1 < self.sizes[carrier] else 0
        return new.cost + self.cost_of(carrier) - old.cost + later * (new.free - old.free)

    cdef inline void try_exchange(
        self, int carrier, int rival, double temperature, Random* rng
    ) noexcept nogil:
        """The runs have about as many tasks after them, so that few tasks change their price."""
        cdef Run one = Run(carrier, 1 + below(rng, self.sizes[carrier]), 0)
        cdef Run other = Run(rival, 0, 0)
        cdef int rest = self.sizes[carrier] - one.first
        cdef int kind = below(rng, (LONGEST_RUN + 1) * (LONGEST_RUN + 1))
        other.first = self.sizes[rival] - rest + below(rng, 2 * REACH + 1) - REACH
        one.size, other.size = kind // (LONGEST_RUN + 1), kind % (LONGEST_RUN + 1)
        if not 1 <= other.first <= self.sizes[rival]:
            return
        if not kind:
            one.size, other.size = rest, self.sizes[rival] - other.first
        elif one.size > rest or other.first + other.size > self.sizes[rival]:
            return
        cdef double limit = self.cost_of(carrier) + self.cost_of(rival)
        cdef double rise = self.estimate(one, other) + self.estimate(other, one) - limit
        if rise > 12 * temperature:  # not worth a logarithm
            return
        cdef double allowed = -temperature * log(uniform(rng))
        if rise < allowed:
            self.exchange(&one, &other)
            if self.cost_of(carrier) + self.cost_of(rival) > limit + allowed:
                self.exchange(&one, &other)

    cdef void exchange(self, Run* one, Run* other) noexcept nogil:
        """The runs then say what would undo it."""
        if one.size < other.size:
            one, other = other, one
        cdef Call* mine = self.calls[one.carrier] + one.first
        cdef Call* theirs = self.calls[other.carrier] + other.first
        cdef int index, more = one.size - other.size
        cdef int my_rest = self.sizes[one.carrier] - one.first - one.size
        cdef int their_rest = self.sizes[other.carrier] - other.first - other.size
        memmove(theirs + one.size, theirs + other.size, their_rest * sizeof(Call))
        for index in range(one.size):
            mine[index].task, theirs[index].task = theirs[index].task, mine[index].task
        memmove(mine + other.size, mine + one.size, my_rest * sizeof(Call))
        self.sizes[one.carrier] -= more
        self.sizes[other.carrier] += more
        one.size, other.size = other.size, one.size
        self.retime(one.carrier, one.first)
        self.retime(other.carrier, other.first)
