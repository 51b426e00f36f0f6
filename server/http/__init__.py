"""What every request passes through: guards, turns at the engine, and kept replies."""
