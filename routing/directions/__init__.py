"""Gives directions: `legs` measures a route, `turns` finds its decisions, `steps` words them."""
