"""The functions that are missing, mostly for hardware that is gone. Each raises UnsupportedError."""

from __future__ import annotations

from immediate.binding.public_functions import not_supported

_OVERLAY = "Today's screens have no overlay planes, as glutLayerGet(GLUT_OVERLAY_POSSIBLE) says."
_COLOR_MAP = "There are no colour-index windows, and so no colour maps."
_VIDEO = "Only SGI's workstations could resize their video signal."
_ATTRIBUTES = "The shapes give a shader gl_Vertex, gl_Normal and gl_MultiTexCoord0."

glutEstablishOverlay = not_supported("glutEstablishOverlay", _OVERLAY)
glutRemoveOverlay = not_supported("glutRemoveOverlay", _OVERLAY)
glutUseLayer = not_supported("glutUseLayer", _OVERLAY)
glutShowOverlay = not_supported("glutShowOverlay", _OVERLAY)
glutHideOverlay = not_supported("glutHideOverlay", _OVERLAY)
glutPostOverlayRedisplay = not_supported("glutPostOverlayRedisplay", _OVERLAY)
glutPostWindowOverlayRedisplay = not_supported("glutPostWindowOverlayRedisplay", _OVERLAY)
glutSetColor = not_supported("glutSetColor", _COLOR_MAP)
glutGetColor = not_supported("glutGetColor", _COLOR_MAP)
glutCopyColormap = not_supported("glutCopyColormap", _COLOR_MAP)
glutSetupVideoResizing = not_supported("glutSetupVideoResizing", _VIDEO)
glutStopVideoResizing = not_supported("glutStopVideoResizing", _VIDEO)
glutVideoResize = not_supported("glutVideoResize", _VIDEO)
glutVideoPan = not_supported("glutVideoPan", _VIDEO)
glutGetModeValues = not_supported("glutGetModeValues", "glGetIntegerv(GL_MAX_SAMPLES) gives the most samples.")
glutGetProcAddress = not_supported("glutGetProcAddress", "The functions are Python's, and have no C address.")
glutSetVertexAttribCoord3 = not_supported("glutSetVertexAttribCoord3", _ATTRIBUTES)
glutSetVertexAttribNormal = not_supported("glutSetVertexAttribNormal", _ATTRIBUTES)
glutSetVertexAttribTexCoord2 = not_supported("glutSetVertexAttribTexCoord2", _ATTRIBUTES)
