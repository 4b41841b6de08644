# The VDA 5050 bridge for the fleet of battery_floor.yaml. docs/vda5050.md describes every key.
# Commented lines show a default or an example. Lengths are in metres, times in seconds.
version: 1

broker:
  host: localhost
  # port: 1883                    # 8883 with tls
  # username: planner
  # password_file: mqtt.password  # or: password_env: MQTT_PASSWORD
  # tls:                          # `tls: true` trusts the system's authorities
  #   ca_file: ca.pem
  #   cert_file: bridge.pem       # with key_file, where the broker asks who we are
  #   key_file: bridge.key

# A setting may stand here, under `carriers` or `shuttles`, or with one AGV. The last of these wins.
defaults:
  manufacturer: example
  protocol: 2.1                   # 2.0, 2.1 or 3.0
  # topic_prefix: uagv/v2         # vda5050/v3 for 3.0
  # map_id: hall_1                # default: the map that the vehicle says it is on
  # tolerance: 0.25               # this close, a vehicle is at a node
  # send_tolerance: false         # true sends that as allowedDeviationXY
  # positions: true               # false: only node ids are sent and read
  # node_ids: {P1: "101"}         # where the vehicles' map names a station otherwise
  # edge_ids: {J01: {P1: "7"}}    # from, to; default: the two node ids, joined by -
  # What a make may need. docs/vda5050.md has the settings of those that were run.
  # field_names: {actionType: actionType}   # or actionName, or both
  # optional_fields: {theta: required}      # or supported or unsupported; default: by the factsheet
  # ask_factsheet: true
  # vary_sequence_id: false

carriers:
  # coupling: loads               # for a carrier that lists its shuttle in `loads`
  actions:
    # The standard has no action for coupling: use your vendor's names.
    attach: {type: attach, parameters: {partner: $partner}}
    detach: detach
    # charge: startCharging
    # stop_charging: stopCharging
    # wake: stopHibernation       # `none` lets a vehicle that hibernates sleep on

shuttles:
  actions:
    attach: none                  # the carrier does it alone
    detach: none
    # Parameters may hold $station, $partner, $task and $duration.
    load: {type: pick, parameters: {stationType: floor, stationName: $station, loadId: $task}}
    unload: {type: drop, parameters: {stationType: floor, stationName: $station}}

# By their names in the plant file, which are also the default serial numbers.
agvs:
  carrier_1: {serial_number: C-0001}
  carrier_2: {serial_number: C-0002}
  carrier_3: {serial_number: C-0003, protocol: 2.0}
  carrier_4: {serial_number: "0004", manufacturer: other, protocol: 3.0}
  shuttle_1:
  shuttle_2:
  shuttle_3:
  shuttle_4:
  shuttle_5:
  shuttle_6:
  shuttle_7:
  shuttle_8:
