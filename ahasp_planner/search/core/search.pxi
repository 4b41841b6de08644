# The search loop of PN-ALNS, for one thread and both forms of the problem.


cdef enum:
    BATCH = 32  # iterations between two looks at the clock
    ADAPTATION = 8 * BATCH  # iterations between two changes of the operators' weights
    ATTEMPTS = 6  # positions that a quick move is tried at in one iteration


cdef enum:  # the operators that follow the removals
    TAILS = SHAW + 1
    CREWS
    SWAP
    CHAIN


OPERATORS = (  # spelt out, as an old Cython makes the class `Removal` only after this has run
    "random", "longest_distance", "largest_tardiness", "highest_cost", "shaw",
    "tails", "crews", "swap", "chain",
)


cdef struct Leg:  # a part of the budget, in which each member in turn cools from `hot` to `cold`
    double hot
    double cold
    double seconds
    int64_t iterations
    double begun
    int64_t first_iteration


@cython.final
cdef class Search:
    """Anneals a few plans, its members, and keeps the best plan seen.

    From `begin_leg` to `end_leg` one thread may call `advance`, and others only read `cost` and
    `iterations`.
    """

    cdef Schedule plan
    cdef Sweep sweep
    cdef Annealing annealing
    cdef Wheel operators, insertions
    cdef int most_removed
    cdef double reaction
    cdef Solution best
    cdef Solution* members
    cdef int member_count
    cdef int member  # the one in `plan`, or -1
    cdef Leg leg
    cdef Way detour
    cdef double scale  # `cost_scale`, smoothed
    cdef int window_left  # iterations until the next window
    cdef readonly int64_t iterations

    def __init__(self, Schedule start, uint64_t seed, parameters):
        """Begin with one member: a copy of a complete schedule with at least one task."""
        self.plan = start.blank()
        self.sweep = Sweep(self.plan)
        self.annealing.rng.state = seed
        self.detour = typical_detour(self.plan)
        self.most_removed, self.reaction = parameters.most_removed, parameters.reaction
        for name in OPERATORS:
            scope = chance_of_same_crew(self.plan) if name == "chain" else 1
            add_operator(&self.operators, scope * parameters.weights.get(name, 0))
        for _ in Insertion:
            add_operator(&self.insertions, 1)
        self.best = new_solution(self.plan)
        save(start, &self.best, open_whole(start))
        self.populate(1, self)

    @property
    def cost(self):
        return self.best.cost + self.plan.fixed_cost

    def best_routes(self):
        restore(self.plan, &self.best)
        return write_routes(self.plan)

    def uses(self):
        return {name: self.operators.operators[index].uses for index, name in enumerate(OPERATORS)}

    def populate(self, int count, Search origin):
        """Replace the members by so many copies of a search's best plan."""
        self.members = <Solution*>self.plan.zeros(count, sizeof(Solution))
        self.member_count, self.member = count, -1
        for member in range(count):
            self.members[member] = new_solution(self.plan)
            copy_solution(self.plan, &origin.best, &self.members[member])

    def member_costs(self):
        return [self.members[member].cost for member in range(self.member_count)]

    def write(self, int member, int[::1] sequence, int[::1] crews):
        """Fill in a member of a carrier-shuttle search as for `Walk`, or for -1 the best plan."""
        cdef Solution* solution = &self.best if member < 0 else &self.members[member]
        memcpy(&sequence[0], solution.sequence, solution.length * sizeof(int))
        memcpy(&crews[0], solution.agvs, 2 * solution.length * sizeof(int))

    def adopt(self, int member, Search origin, int source):
        """Replace a member by a copy of a member of a search."""
        copy_solution(self.plan, &origin.members[source], &self.members[member])

    def begin_leg(self, double hot, double cold, double seconds, int64_t iterations):
        self.leg = Leg(hot, cold, seconds, iterations, now(), self.iterations)

    def advance(self, double pause):
        """Go on for so many seconds at most, without the GIL. True once the leg is done."""
        cdef double time = now()
        cdef double deadline = time + pause, share = self.share_done(time)
        with nogil:
            while share < 1 and time < deadline:
                self.run_batch(share)
                time = now()
                share = self.share_done(time)
        return share >= 1

    def end_leg(self):
        self.take_up(-1)

    cdef double share_done(self, double time) noexcept nogil:
        cdef double seconds = time - self.leg.begun
        cdef int64_t iterations = self.iterations - self.leg.first_iteration
        if seconds >= self.leg.seconds or iterations >= self.leg.iterations:
            return 1
        return max(seconds / self.leg.seconds, <double>iterations / self.leg.iterations)

    cdef void run_batch(self, double share) noexcept nogil:
        """Run a few iterations at one temperature, on the member whose turn it is."""
        cdef int member = min(<int>(share * self.member_count), self.member_count - 1)
        cdef double cooling = pow(self.leg.cold / self.leg.hot, share * self.member_count - member)
        cdef int64_t left = self.leg.first_iteration + self.leg.iterations - self.iterations
        cdef int count = min(left, <int64_t>BATCH)
        if member != self.member:
            self.take_up(member)
        if self.window_left <= 0:
            self.next_window()
        self.scale += 0.1 * (cost_scale(self.plan, self.detour) - self.scale)
        self.annealing.temperature = self.leg.hot * cooling * self.scale
        for _ in range(count):
            self.iterate()
        self.window_left -= count
        if self.iterations % ADAPTATION < count:
            adapt(&self.operators, self.reaction)
            adapt(&self.insertions, self.reaction)

    cdef void take_up(self, int member) noexcept nogil:
        """Put the present member away, and work on this one, if any."""
        if self.member >= 0:
            save(self.plan, &self.members[self.member], open_whole(self.plan))
            self.keep_if_best()
        if member >= 0:
            restore(self.plan, &self.members[member])
        self.member, self.window_left = member, 0

    cdef void next_window(self) noexcept nogil:
        """This decodes the whole plan, so the longer that is, the longer a window stays."""
        cdef int length = self.plan.length, size = min(window_size(self.plan), self.plan.length)
        open_whole(self.plan)
        self.keep_if_best()
        narrow(self.plan, pick_stretch(&self.annealing.rng, length, size), size)
        self.scale = cost_scale(self.plan, self.detour)
        self.window_left = size + length // 8 if size < length else LATER

    cdef inline void keep_if_best(self) noexcept nogil:
        """Only the whole plan has an exact cost. A gain within rounding is none."""
        cdef double cost = self.plan.cost + self.plan.crowding
        if self.plan.size == self.plan.length and cost < self.best.cost * (1 - 1e-9):
            save(self.plan, &self.best, cost)

    cdef void iterate(self) noexcept nogil:
        cdef Annealing* annealing = &self.annealing
        cdef int insertion, chosen = next_operator(&self.operators)
        cdef int64_t work = self.plan.work - 10  # choosing is work too
        annealing.gain = 0
        if self.plan.docks:
            annealing.hope = max(self.plan.crowding, 0) / self.plan.size
            annealing.hope *= -log(uniform(&annealing.rng))
        if chosen < TAILS:
            insertion = next_operator(&self.insertions)
            rebuild(self.sweep, self.plan, annealing, chosen, insertion, self.most_removed)
            credit(&self.insertions, insertion, annealing.gain, self.plan.work - work)
        else:
            for _ in range(1 if chosen == TAILS else ATTEMPTS):  # one try at tails covers many
                if self.move(chosen, below(&annealing.rng, self.plan.size)):
                    break
        credit(&self.operators, chosen, annealing.gain, self.plan.work - work)
        self.keep_if_best()
        self.iterations += 1

    cdef inline bint move(self, int chosen, int position) noexcept nogil:
        """Try a quick move at a position. True if it changed the plan."""
        if chosen == TAILS:
            return exchange_tails(self.plan, &self.annealing, position)
        if chosen == CREWS:
            return exchange_crews(self.plan, &self.annealing, position)
        if chosen == SWAP:
            return swap_tasks(self.plan, &self.annealing, position)
        return reorder_chain(self.plan, &self.annealing, position)
