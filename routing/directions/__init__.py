"""A route in words. `legs` measures it, `turns` finds its decisions, and `steps` words them."""
