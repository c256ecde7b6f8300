"""The commands for components, reassemblings and example networks."""
