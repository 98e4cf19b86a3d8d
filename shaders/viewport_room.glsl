// A wide point or line is clipped by its centre, and then reaches past the viewport (OpenGL 2.1, section 2.12).
// A core driver may cut it off there. So a ROOMY variant clips by itself, and draws into a larger viewport.

#if ROOMY
uniform vec4 im_Shrink;   // The size of the program's viewport, over that of the driver's.
#define IN_ROOM(position) ((position) * im_Shrink)
#else
#define IN_ROOM(position) (position)
#endif
