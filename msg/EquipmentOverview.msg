# The plant's equipment and alarm at a glance, sent along with each FleetState.

std_msgs/Header header        # the planner's clock
EquipmentSummary[] equipment  # in the order of the plant file
bool evacuating               # from the order to evacuate until an operator resumes
