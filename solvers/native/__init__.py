"""What turns Python into machine code: the compiler's plumbing, vectors, and the cache. It knows no mathematics."""
