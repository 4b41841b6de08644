<?xml version="1.0" encoding="UTF-8"?>
<!-- From 2.14.6 and 3.2.4 on, Fast DDS keeps at most 400 samples, whatever depth is asked for,
     unless these limits are lifted. Zero means none. -->
<profiles xmlns="http://www.eprosima.com">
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
