"""`immediate export`: what one frame drew, as a glTF 2.0 file."""
