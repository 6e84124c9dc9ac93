"""A checked model lowered to flat tables: the only thing that engines and solvers read."""
