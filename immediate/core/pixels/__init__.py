"""Images in the program's memory, and the transfer modes.

`pixel_memory` applies the pixel store and checks the bounds, and most pixels then reach the driver as they lie.
glCopyTexImage, glCopyTexSubImage and glCopyPixels copy colours and depths on the GPU. These cases go through numpy
instead, in commands/pixel_conversion.py and commands/texture_conversion.py:

- borders, colour indexes, swapped bytes, stencil values that are drawn, and a few rare formats;
- under the transfer modes: depths, stencil values, colours that are neither unsigned bytes nor floats, reads of any but
  an 8-bit RGB or RGBA buffer, glCopyTexImage and glCopyTexSubImage;
- glGetTexImage of a luminance, intensity or alpha texture, or into such a format.
"""
