"""The functions that are missing, mostly for hardware that is gone. Each raises UnsupportedError."""

from __future__ import annotations

from immediate.binding.public_functions import not_supported

_OVERLAY = "There are no overlay planes; test for them with glutLayerGet(GLUT_OVERLAY_POSSIBLE)."
_COLOR_MAP = "There are no colour-index windows, and so no colour maps."
_VIDEO = "Only SGI's workstations could resize their video signal."
_ATTRIBUTES = "In a shader, read a GLUT shape's vertices from gl_Vertex, gl_Normal and gl_MultiTexCoord0."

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
glutGetModeValues = not_supported(
    "glutGetModeValues", "For the largest sample count, use glGetIntegerv(GL_MAX_SAMPLES)."
)
glutGetProcAddress = not_supported(
    "glutGetProcAddress", "GLUT is written in Python here, so its functions have no C address."
)
glutSetVertexAttribCoord3 = not_supported("glutSetVertexAttribCoord3", _ATTRIBUTES)
glutSetVertexAttribNormal = not_supported("glutSetVertexAttribNormal", _ATTRIBUTES)
glutSetVertexAttribTexCoord2 = not_supported("glutSetVertexAttribTexCoord2", _ATTRIBUTES)
