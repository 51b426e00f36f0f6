"""What all compiled kernels share: their decorator, their costs and a heap."""
