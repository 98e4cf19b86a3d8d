"""`immediate run --explain`: why a window is black, from the state that its frames really have.

`explainer` gives each canvas an `examiner`, which watches its draws. `visibility`, `lights_and_textures`, `depth`,
`stacks` and `swaps` each look for one family of faults, and `findings` keeps those that last. `geometry` has the
reasoning that `immediate trace` shares.
"""
