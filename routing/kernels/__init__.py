"""What all compiled kernels share: their decorators, their disk cache, costs and a heap."""
