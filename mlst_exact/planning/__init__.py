"""From a planner's request to a plan."""
