# A task with all that is known of it.

TaskRequest request              # as it stands now, with `due` and `release` as times, never as delays
TaskState state                  # as on the topic task_states
builtin_interfaces/Time arrival  # when it was accepted
