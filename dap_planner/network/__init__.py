"""Links → coverage over several hops, and routes from chosen DAPs."""
