# The planner's parameters, at their defaults. Times are in seconds; 5 is as good as 5.0.
/**/ahasp_planner:
  ros__parameters:
    # The problem file that describes the site and the fleet. Any tasks in it are left out.
    # plant_file: plant.yaml
    # By default $ROS_HOME/ahasp_planner/domain_<id>/<namespace>/journal.db. Use a local disk.
    # journal_file: /var/lib/ahasp/journal.db
    # false leaves configuring and activating to a lifecycle manager.
    autostart: true
    # How long to listen for another planner at start, and after first hearing an AGV.
    listen_time: 2.0
    # The frame of the plant's coordinates.
    frame_id: map

    # Wall-clock time for each search. A new task waits about this long for its AGVs.
    planning_time: 0.5
    # Search threads. One core is always left to the executor; 0 takes all the others.
    threads: 0
    # A task that runs this much early or late starts a new search.
    drift: 10.0
    # Plan with how long driving and handling have really taken, not with what the plant says.
    learn_pace: true
    # Only this many of the waiting tasks, the most urgent, get AGVs. The others stay QUEUED.
    # Feedback waits while a plan is adopted, which takes longer the more tasks it has.
    horizon: 400
    # A task's turn comes at most this long after the latest of its arrival, release and due time.
    # From then on it goes ahead of every task whose turn comes later, whatever that costs.
    max_wait: 1800.0
    # A new plan must save this much cost for each task that it gives other AGVs.
    change_price: 5.0

    # An AGV that is not heard for this long is silent, and its unattached tasks go to others.
    agv_timeout: 5.0
    # A step is overdue after overdue_factor times its planned duration, plus overdue_grace.
    overdue_factor: 3.0
    overdue_grace: 30.0

    # How long a closed task is remembered: a repeated request is recognised for this long.
    retention: 86400.0
    # Requests beyond this many open tasks are refused.
    max_open_tasks: 5000
