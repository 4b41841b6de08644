# Random numbers that are the same on every machine, by SplitMix64.


cdef inline double uniform(uint64_t* state) noexcept nogil:
    """From 0 up to 1."""
    state[0] += 0x9E3779B97F4A7C15ULL
    cdef uint64_t bits = (state[0] ^ state[0] >> 30) * 0xBF58476D1CE4E5B9ULL
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EBULL
    return <double>((bits ^ bits >> 31) >> 11) / 9007199254740992.0


cdef inline int below(uint64_t* state, int count) noexcept nogil:
    return <int>(uniform(state) * count)
