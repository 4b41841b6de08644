# The router's labels in a binary heap: the latest leg first, then the cheapest, then the nearest.


cdef struct Entry:
    double cost
    double seconds
    int leg
    int label


cdef inline bint precedes(Entry* one, Entry* other) noexcept nogil:
    if one.leg != other.leg:
        return one.leg > other.leg
    if one.cost != other.cost:
        return one.cost < other.cost
    if one.seconds != other.seconds:
        return one.seconds < other.seconds
    return one.label < other.label


cdef inline int push(List* queue, Entry entry) except -1 nogil:
    reserve(queue, 1, sizeof(Entry))
    cdef Entry* heap = <Entry*>queue.items
    cdef int slot = queue.size
    while slot and precedes(&entry, &heap[(slot - 1) >> 1]):
        heap[slot] = heap[(slot - 1) >> 1]
        slot = (slot - 1) >> 1
    heap[slot] = entry
    queue.size += 1
    return 0


cdef inline int pop(List* queue) noexcept nogil:
    """Returns the first label."""
    cdef Entry* heap = <Entry*>queue.items
    cdef int label = heap[0].label, slot = 0, child = 1
    queue.size -= 1
    while child < queue.size:
        child += child + 1 < queue.size and precedes(&heap[child + 1], &heap[child])
        if not precedes(&heap[child], &heap[queue.size]):
            break
        heap[slot] = heap[child]
        slot, child = child, 2 * child + 1
    heap[slot] = heap[queue.size]
    return label
