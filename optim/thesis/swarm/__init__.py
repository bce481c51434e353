"""What ContDVRP and MEMSO share: vectors that encode a plan, and populations that search them."""
