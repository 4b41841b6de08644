# Memory, the clock, random numbers and short sorted lists.

cdef double NEVER = 1e30  # a time that, unlike infinity, may be multiplied by zero


cdef class Arena:
    """Owns C arrays, and frees them when it goes."""

    cdef list blocks

    def __cinit__(self):
        self.blocks = []

    cdef void* zeros(self, size_t count, size_t size) except NULL:
        cdef bytearray block = bytearray((count + 1) * size)
        self.blocks.append(block)
        return <char*>block

    cdef int* integers(self, size_t count) except NULL:
        return <int*>self.zeros(count, sizeof(int))

    cdef double* reals(self, size_t count) except NULL:
        return <double*>self.zeros(count, sizeof(double))


cdef inline double now() noexcept nogil:
    cdef timespec time
    clock_gettime(CLOCK_MONOTONIC, &time)
    return time.tv_sec + 1e-9 * time.tv_nsec


cdef inline double excess(double value, double limit) noexcept nogil:
    """By how much the value passes the limit, written so that it compiles to no branch."""
    return max(value, limit) - limit


cdef struct Random:
    uint64_t state


cdef inline uint64_t random_bits(Random* rng) noexcept nogil:
    """32 random bits, by Steele, Lea and Flood's SplitMix64."""
    rng.state += 0x9E3779B97F4A7C15ULL
    cdef uint64_t bits = (rng.state ^ (rng.state >> 30)) * 0xBF58476D1CE4E5B9ULL
    return ((bits ^ (bits >> 27)) * 0x94D049BB133111EBULL) >> 32


cdef inline int below(Random* rng, int bound) noexcept nogil:
    return (random_bits(rng) * <uint64_t>bound) >> 32


cdef inline double uniform(Random* rng) noexcept nogil:
    """A number strictly between 0 and 1."""
    return (<int64_t>random_bits(rng) + 0.5) / 4294967296.0


cdef struct Ranked:
    double rank
    int item


cdef inline int shortlist(Ranked* ranked, int size, int room, double rank, int item) noexcept nogil:
    """Add to a sorted list that keeps its `room` lowest ranks, and has one entry to spare.

    Returns the new size.
    """
    cdef int slot = size
    while slot and ranked[slot - 1].rank > rank:
        ranked[slot] = ranked[slot - 1]
        slot -= 1
    ranked[slot] = Ranked(rank, item)
    return min(size + 1, room)


cdef inline int pick_stretch(Random* rng, int size, int length) noexcept nogil:
    """Where a random stretch begins, such that the two ends are not covered less than the rest."""
    return max(0, min(below(rng, size + length - 1) - length + 1, size - length))
