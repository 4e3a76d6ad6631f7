"""Integer programming solvers, behind one interface that trusts none of them."""
