"""`immediate run --explain`: why a window is black, from the state that its frames really have."""
