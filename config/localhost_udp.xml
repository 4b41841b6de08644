<?xml version="1.0" encoding="UTF-8"?>
<!-- What ROS_AUTOMATIC_DISCOVERY_RANGE=LOCALHOST makes of Fast DDS, but without shared memory,
     for all 120 participants that a domain has ports for, and with deep_history.xml. -->
<profiles xmlns="http://www.eprosima.com">
  <transport_descriptors>
    <transport_descriptor>
      <transport_id>udp</transport_id>
      <type>UDPv4</type>
      <maxInitialPeersRange>120</maxInitialPeersRange>
    </transport_descriptor>
  </transport_descriptors>
  <participant profile_name="localhost_udp" is_default_profile="true">
    <rtps>
      <useBuiltinTransports>false</useBuiltinTransports>
      <userTransports><transport_id>udp</transport_id></userTransports>
      <builtin>
        <!-- Naming a unicast locator turns multicast off. -->
        <metatrafficUnicastLocatorList><locator><udpv4/></locator></metatrafficUnicastLocatorList>
        <initialPeersList>
          <locator><udpv4><address>127.0.0.1</address></udpv4></locator>
        </initialPeersList>
        <mutation_tries>119</mutation_tries>
      </builtin>
    </rtps>
  </participant>
  <data_writer profile_name="deep_writer" is_default_profile="true">
    <topic><resourceLimitsQos>
      <max_samples>0</max_samples>
      <max_instances>0</max_instances>
      <max_samples_per_instance>0</max_samples_per_instance>
    </resourceLimitsQos></topic>
  </data_writer>
  <data_reader profile_name="deep_reader" is_default_profile="true">
    <topic><resourceLimitsQos>
      <max_samples>0</max_samples>
      <max_instances>0</max_instances>
      <max_samples_per_instance>0</max_samples_per_instance>
    </resourceLimitsQos></topic>
  </data_reader>
</profiles>
