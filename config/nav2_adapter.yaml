# The parameters of one AGV's nav2_adapter, at their defaults. Start it in the fleet's namespace.
# Lengths are in metres, angles in radians and times in seconds.
/**:
  ros__parameters:
    # The planner's plant file, and this AGV's name in it.
    plant_file: ""
    agv: ""
    # Where Nav2's actions, tf, tf_static, speed_limit and the relative names below are.
    robot_namespace: /
    # The frame of the plant's coordinates, and the robot's own.
    frame_id: map
    base_frame: base_link

    # Passed on to FollowPath. Empty will do where Nav2 has only one of that kind of plugin.
    controller_id: ""
    goal_checker_id: ""
    progress_checker_id: ""
    path_handler_id: ""
    # Passed on to NavigateToPose. Empty for Nav2's default.
    behavior_tree: ""
    # How far off a goal the robot may stand when Nav2 reports success.
    # Keep both a little above those of Nav2's goal checker.
    xy_tolerance: 0.3
    yaw_tolerance: 0.3
    # With traffic: this far off its path, the carrier is stopped and fails.
    max_deviation: 0.5
    # With traffic: it stops at a sharper corner than this, which a controller would cut.
    # It also turns on the spot before it sets out at a greater angle to its lane.
    # A plant with an acceleration or a turn_rate has its own max_bend, which counts instead.
    max_bend: 0.4
    # The controller's own top speed in m/s. A lane's limit is passed on only if it is lower.
    # 0 takes the plant's fleet.speed.
    top_speed: 0.0

    # std_srvs/Trigger services. Empty where there is nothing to call, as on a passive coupling.
    attach_service: attach
    detach_service: detach
    load_service: load
    unload_service: unload
    charge_service: ""
    # Also called before the first MOVE after a start, so it must succeed when not charging.
    stop_charging_service: ""

    # Topics. Each must be published several times within `timeout`.
    # std_msgs/Bool: the coupling is closed.
    coupled_topic: coupled
    # std_msgs/Bool: a shuttle holds a load.
    loaded_topic: loaded
    # std_msgs/String: the station where a shuttle stands. Empty takes its place from tf.
    station_topic: ""
    # std_msgs/Bool: the emergency stop is pressed. Empty for none.
    stop_topic: ""
    # sensor_msgs/BatteryState, with a percentage from 0 to 1. Empty for none.
    battery_topic: ""
    # Keeps the name of the AGV that it is coupled with through a reboot.
    # Empty for $ROS_HOME/ahasp_planner/domain_<id>/<namespace>/<agv>.partner.
    partner_file: ""

    # Nav2, tf or a topic that is silent for this long is a fault.
    timeout: 5.0
    # For a service to answer, and then again for its topic to show the result.
    step_timeout: 300.0
