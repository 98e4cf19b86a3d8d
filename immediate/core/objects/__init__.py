"""What a program makes and names: buffers, textures, programs and display lists."""
