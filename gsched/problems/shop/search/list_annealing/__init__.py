"""Simulated annealing on a list of all operations. It respects every rule of a plant, and serves every measure.

`annealer` repeats one step: `moves` changes the `timed_list`, mostly at a wait on one of the `critical_paths`, and
`pricing` says what that costs. Moves are made of `edits`; `floor_moves` has those on workers and loads, and
`home_moves` those for planning again. On a large plant, `rolling_horizon` has the annealer work on one window of the
list at a time.
"""
