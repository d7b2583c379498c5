"""What else can be done with a lattice, beyond the guide's main line."""
