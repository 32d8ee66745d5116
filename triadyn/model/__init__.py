"""What is simulated: topology, rule, start and limits, checked once."""
