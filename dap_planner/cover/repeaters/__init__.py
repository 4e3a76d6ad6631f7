"""The siting problem with repeaters. `solve` is the way in.

`search` gives each row one DAP, through the covering problem of `levels`. `layout` recounts some
devices with every option, `finish` improves them by that recount, and `bound` bounds their cost.
"""
