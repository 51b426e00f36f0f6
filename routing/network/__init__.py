"""What a network is: its graph, streets, times and heights. `routing.maps` makes one."""
