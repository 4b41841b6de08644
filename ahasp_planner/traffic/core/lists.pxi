# C arrays that grow without the GIL. Whoever owns one knows the type of its items, and frees it.


cdef struct List:
    void* items
    int size
    int room


cdef int out_of_memory() except -1 with gil:
    raise MemoryError()


cdef int enlarge(List* array, int64_t size, size_t item) except -1 nogil:
    cdef void* items = realloc(array.items, (2 * size + 4) * item) if size < 1 << 29 else NULL
    if not items:
        return out_of_memory()
    array.items, array.room = items, 2 * size + 4
    return 0


cdef inline int reserve(List* array, int more, size_t item) except -1 nogil:
    """Make room for so many more items. Pointers to the old ones are then void."""
    if array.size + more > array.room:
        return enlarge(array, array.size + more, item)
    return 0


cdef inline int extend(List* array, const void* items, int count, size_t item) except -1 nogil:
    reserve(array, count + 1, item)
    memcpy(<char*>array.items + array.size * item, items, count * item)
    array.size += count
    return 0


cdef void* zeros(size_t count, size_t item) except NULL:
    cdef void* items = calloc(count + 1, item)
    if not items:
        raise MemoryError()
    return items


cdef int within(int index, int count) except -1:
    if not 0 <= index < count:
        raise IndexError(f"{index} is not one of {count}")
    return index
