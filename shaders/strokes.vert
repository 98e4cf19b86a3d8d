#version 330 core
// Wide, smooth and stippled lines, and polygons drawn as lines or points (OpenGL 2.1, sections 3.4, 3.5.4 and 3.5.5).
// Core has no such lines and no mode per face, so each line and point becomes a stroke here: two triangles.
// Thin edges and square corners, which only need their polygon for culling, offset or a flat colour, stay as they are.
//
// This is the second of two passes. The first has run the vertex stage, and kept its results in a texture.
// A vertex here has no attributes: its number says which corner it is, of which stroke, of which primitive.
// immediate/glsl/strokes.py has the macros, and immediate/core/device/playback/strokes.py writes the records.

#include "uniforms.glsl"
#include "texel_arrays.glsl"
#include "varyings.glsl"
#include "point_place.glsl"
#include "viewport_room.glsl"

#define CUTS (POLYGONS && CLIPPED)

// A line has one texel: its two vertices, its stipple counter and its number.
// A triangle has two: its corners and a bit for each edge that is drawn, then each edge's counter and its number.
uniform FLOAT_TEXELS im_Records;
// The first record, the first texel of the draw's vertices, and how far on each instance and each round has its own.
uniform vec4 im_FirstRecord;

// A vertex is known by its first texel. KEPT_name(vertex) gives a varying.
uniform INTEGER_TEXELS im_KeptVertices;
#define KEPT(vertex, round, texel) TEXEL(im_KeptVertices, vertex + round * int(im_FirstRecord.w) + texel)
#define KEPT_POSITION(vertex) uintBitsToFloat(KEPT(vertex, 0, 0))

EACH_VARYING(DECLARE_OUTPUT)
// For a line, in pixels: across and along from its middle, half its length, and its stipple counter.
// For a point: the sprite's coordinates. It is multiplied by w, so that it can be interpolated without perspective.
out vec4 im_ScaledStroke;
#if MIXED_MODES
flat out int im_Mode;
#endif
#if READS_PRIMITIVE
flat out int im_Number;
#endif

invariant gl_Position;

// The stroke in hand runs from vertex a to vertex b.
int a, b, provoking, corner;
float counter;
int mode = ENUM_LINE;
float depth_offset = 0.0;
// The triangles wind as their primitive does, and a line faces front, so the fragment stage sees the right face.
float winding = FRONT_FACE == ENUM_CCW ? 1.0 : -1.0;

// Its corner lies `along` the way from a to b, at `position`, moved by `pixels`.
float along = 0.0;
vec4 position = vec4(0.0), stroke = vec4(0.0);
vec2 pixels = vec2(0.0);
vec2 slide = vec2(0.0);   // For a line's end that is moved: what that adds to `along` and to the depth.

#if CUTS
// The edge that a clip plane adds has each end part of the way from vertex a or b to another.
int cutting = -1;   // That plane.
ivec2 others = ivec2(0);
vec2 shares = vec2(0.0);
#define START(kept) mix(kept(a), kept(cutting < 0 ? a : others.x), shares.x)
#define END(kept) mix(kept(b), kept(cutting < 0 ? b : others.y), shares.y)
#else
const int cutting = -1;
#define START(kept) kept(a)
#define END(kept) kept(b)
#endif

#if DRIVER_LINES || DRIVER_CORNERS || !DRAWS_LINES
#define BETWEEN(kept, share) START(kept)
#else
#define BETWEEN(kept, share) mix(START(kept), END(kept), share)
#endif
#define PICK_flat(kept) kept(provoking)
#define PICK_smooth(kept) BETWEEN(kept, along + slide.x)
#define PICK_noperspective(kept) PICK_smooth(kept)
// NVIDIA's preprocessor does not expand the arguments of a macro that pastes any of them.
#if FLAT_SHADED
#define PICK_SHADED(kept) PICK_flat(kept)
#else
#define PICK_SHADED(kept) PICK_smooth(kept)
#endif
#define PICK(qualifier, kept) PICK_##qualifier(kept)
#define INTERPOLATE(qualifier, type, name) im_Sent_##name = PICK(qualifier, KEPT_##name);

// A stroke that is not `seen` has all of its corners in one place, outside the view volume.
void emit(bool seen) {
    gl_Position = IN_ROOM(position + position.w * vec4(2.0 * pixels / im_Viewport.zw, depth_offset + slide.y, 0.0));
    // The offset belongs after clipping, so it must not push a vertex out of the view volume.
    if (depth_offset != 0.0 && abs(position.z) <= position.w) {
        gl_Position.z = clamp(gl_Position.z, -position.w, position.w);
    }
    if (!seen) gl_Position = vec4(4.0, 4.0, 0.0, 1.0);
    EACH_VARYING(INTERPOLATE)
#define CLIP(n) im_Sent_distance##n = n == cutting ? 1.0 : BETWEEN(KEPT_distance##n, along);
    EACH_CLIP_PLANE(CLIP)
#if DRIVER_CLIPS
#define HAND_ON(n) gl_ClipDistance[n] = im_Sent_distance##n;
    EACH_CLIP_PLANE(HAND_ON)
#endif
#if POINT_MODE
    im_Sent_size_and_fading = KEPT_size_and_fading(a);
#endif
#if DRIVER_CORNERS
    gl_PointSize = im_Sent_size_and_fading.x;
#endif
    im_ScaledStroke = stroke * gl_Position.w;
#if MIXED_MODES
    im_Mode = mode;
#endif
}

// A line draws each pixel whose diamond it leaves. So an end within a diamond acts as if it were level with the
// centre. Return how far forward that is.
float to_diamond(vec4 end, vec2 forward, vec2 side, float reach) {
    vec2 window = (0.5 * end.xy / end.w + 0.5) * im_Viewport.zw - abs(side) * (reach - 0.5);
    vec2 to_centre = 0.5 - fract(window);
    const float EDGE = 0.5 - 1.0 / 512.0;   // A clipped end lies on a diamond's corner, but for rounding.
    return abs(to_centre.x) + abs(to_centre.y) < EDGE ? dot(to_centre, forward * abs(side.yx)) : 0.0;
}

// Return how far a point lies within the left, bottom, right and top of the view volume.
vec4 within_sides(vec4 place) {
    return place.w + vec4(place.xy, -place.xy);
}

// Raise the share that a line loses at each end, given how far its ends lie within a plane.
void clip_ends(inout vec2 lost, float start, float end, float rounding) {
    if (min(start, end) >= -rounding) return;
    if (start < 0.0) lost.x = end < 0.0 ? 1.0 : max(lost.x, start / (start - end));
    else lost.y = max(lost.y, end / (end - start));
}

// This and the functions below find the corner, and say whether there is a stroke.
bool line() {
    // A line is clipped before it is widened. The far plane is left to the driver.
    vec4 first = START(KEPT_POSITION), last = END(KEPT_POSITION), sides = within_sides(first), ends = within_sides(last);
    vec2 lost = vec2(0.0);
    clip_ends(lost, first.z + first.w, last.z + last.w, 0.0);
    float rounding = 1e-6 * min(abs(first.w), abs(last.w));   // A line along a side of the viewport must stay.
    for (int side = 0; side < 4; side++) clip_ends(lost, sides[side], ends[side], rounding);
    // Each end is worked out from its own vertex, so that a line has the same depths in either direction.
    vec4 start = first + lost.x * (last - first), end = last + lost.y * (first - last);
    float from = lost.x, to = 1.0 - lost.y;
    vec2 run = (end.xy / end.w - start.xy / start.w) * 0.5 * im_Viewport.zw;

    vec2 slides = vec2(0.0);   // How far each end is moved along the line, as a share of its length.
#if SMOOTH_LINES || MULTISAMPLED
    // A true rectangle. A smooth one has half a pixel more on each side, over which its coverage falls.
    float margin = SMOOTH_LINES == 1 ? 0.5 : 0.0, span = length(run), reach = 0.5 * max(line_width, 1.0) + margin;
    float before = margin, after = margin;
    vec2 forward = run / span, side = vec2(-forward.y, forward.x);
#else
    // An aliased line is widened along the minor axis, not at right angles to itself.
    float margin = 0.0, span = max(abs(run.x), abs(run.y)), reach = 0.5 * max(floor(line_width + 0.5), 1.0);
    vec2 forward = run / span, side = abs(run.x) >= abs(run.y) ? vec2(0.0, sign(run.x)) : vec2(-sign(run.y), 0.0);
    float before = -to_diamond(start, forward, side, reach), after = to_diamond(end, forward, side, reach);
    slides = vec2(-before, after) / span;
    span += before + after;
    // Moving the line back a little gives a pixel centre on its start to it, and one on its end to the next.
    before += 1.0 / float(SUBPIXELS);
    after -= 1.0 / float(SUBPIXELS);
#endif
    side *= reach * winding;
    // Below a pixel's length, coverage must fall with the length, or short segments would add up too bright.
    float half_length = span < 1.0 ? span : 0.5 * span + margin;
    // Drivers clip first, so the pattern starts where the line comes into view.
    float rise = end.z / end.w - start.z / start.w, beyond = start.z / start.w - 1.0;
    if (LINE_STIPPLE == 1 && beyond > 0.0) counter -= span * min(beyond / max(abs(rise), 1e-30), 1.0);

    bool at_end = corner > 1;
    float hand = (corner & 1) == 0 ? 1.0 : -1.0;
    along = at_end ? to : from;
    position = at_end ? end : start;
    pixels = hand * side + (at_end ? after : -before) * forward;
    slide = vec2(to - from, rise) * (at_end ? slides.y : slides.x);
    stroke = vec4(hand * reach, at_end ? half_length : -half_length, half_length, at_end ? counter + span + margin : counter - margin);
    return lost.x + lost.y < 1.0 && run != vec2(0.0) && span > 0.0;
}

#if POLYGONS

#if POINT_MODE
bool point() {
    position = START(KEPT_POSITION);
    float radius = 0.5 * (KEPT_size_and_fading(a).x + (SMOOTH_POINTS == 1 ? 1.0 : 0.0));
    pixels = (on_pixel_grid(position, 2.0 * radius) - position).xy / position.w * 0.5 * im_Viewport.zw;
#if !DRIVER_CORNERS
    vec2 direction = vec2((corner & 1) == 0 ? -winding : winding, corner < 2 ? -1.0 : 1.0);
    stroke.xy = 0.5 + direction * vec2(0.5, SPRITE_ORIGIN == ENUM_LOWER_LEFT ? 0.5 : -0.5);
    pixels += radius * direction;
#endif
    return !any(greaterThan(abs(position.xyz), position.www));
}
#endif

// The corner is vertex a, or vertex b if it is `second`.
bool on_vertex(bool second) {
    a = second ? b : a;
#if CUTS
    others.x = second ? others.y : others.x;
    shares.x = second ? shares.y : shares.x;
#endif
    position = START(KEPT_POSITION);
    return true;
}

#if CUTS
// Take the edge along one of the clip planes that are on (OpenGL 2.1, section 2.12), or else that edge's second end.
bool cut(ivec4 triangle, vec3 counters, int chosen, bool second) {
    vec3 distances = vec3(0.0);
#define MEASURE(n) if (chosen-- == 0) { \
    cutting = n; \
    distances = vec3(KEPT_distance##n(triangle.x), KEPT_distance##n(triangle.y), KEPT_distance##n(triangle.z)); \
}
    EACH_CLIP_PLANE(MEASURE)
    bvec3 outside = lessThan(distances, vec3(0.0));
    // The corners that start the edge which leaves the plane, and the one which comes back.
    ivec2 edges = ivec2(
        !outside.x && outside.y ? 0 : !outside.y && outside.z ? 1 : 2, outside.x && !outside.y ? 0 : outside.y && !outside.z ? 1 : 2
    );
    // In point mode, the second end is a corner too if its edge is drawn.
    bool wanted = !second || mode == ENUM_POINT && (triangle.w >> edges.y & 1) == 1;
    edges = second ? edges.yx : edges;
    ivec2 following = (edges + 1) % 3;
    vec2 before = vec2(distances[edges.x], distances[edges.y]);
    shares = before / (before - vec2(distances[following.x], distances[following.y]));
    others = ivec2(triangle[following.x], triangle[following.y]);
    a = triangle[edges.x];
    b = triangle[edges.y];
    counter = counters[edges.x];
    return wanted && any(outside) && !all(outside);
}
#endif

// Choose the triangle's mode and offset, and say whether it is left after culling.
bool face(vec4 p, vec4 q, vec4 r) {
    // Homogeneous coordinates give the facing and the depth slope even for corners behind the eye.
    mat3 cofactors = mat3(cross(q.xyw, r.xyw), cross(r.xyw, p.xyw), cross(p.xyw, q.xyw));
    float area = dot(p.xyw, cross(q.xyw - p.xyw, r.xyw - p.xyw));   // Exactly 0 if two corners meet, as at a pole.
    bool front = (area > 0.0) == (FRONT_FACE == ENUM_CCW);
    winding = area > 0.0 ? 1.0 : -1.0;
    mode = front ? FRONT_MODE : BACK_MODE;
    if ((mode == ENUM_FILL ? OFFSET_FILL : mode == ENUM_LINE ? OFFSET_LINE : OFFSET_POINT) == 1) {
        vec2 slope = area == 0.0 ? vec2(0.0) : abs((cofactors * vec3(p.z, q.z, r.z)).xy / area) * 2.0 / im_Viewport.zw;
        float span = depth_range.y - depth_range.x;
        const float RESOLUTION = 1.0 / 8388608.0;   // Two steps of a 24-bit buffer, which a float can always add.
        float constant = span == 0.0 ? 0.0 : offset_units * RESOLUTION * 2.0 / span;
        depth_offset = sign(span) * offset_factor * max(slope.x, slope.y) + constant;
    }
    return CULLED != ENUM_FRONT_AND_BACK && CULLED != (front ? ENUM_FRONT : ENUM_BACK);
}

// A triangle has a stroke for each edge, and then those that the clip planes may add. Filling it takes the first.
bool outline(ivec4 triangle, vec3 counters, int place) {
    bool seen = face(KEPT_POSITION(triangle.x), KEPT_POSITION(triangle.y), KEPT_POSITION(triangle.z));
    provoking = FIRST_PROVOKES == 1 ? triangle.x : triangle.z;
    if (mode == ENUM_FILL) {
        a = b = corner == 0 ? triangle.x : corner == 1 ? triangle.y : triangle.z;
        return on_vertex(false) && seen && place == 0;
    }
    // Where edges overlap, the specification leaves their order open. This is Mesa's.
    a = place == 0 ? triangle.z : place == 1 ? triangle.x : triangle.y;
    b = place == 0 ? triangle.x : place == 1 ? triangle.y : triangle.z;
    counter = place == 0 ? counters.z : place == 1 ? counters.x : counters.y;
    bool drawn = (triangle.w & (place == 0 ? 4 : place)) != 0;
#if CUTS
    if (place > 2) drawn = cut(triangle, counters, (place - 3) / CUT_STROKES, (place - 3) % CUT_STROKES == 1);
#endif
#if POINT_MODE
    if (mode == ENUM_POINT) return point() && seen && drawn;
#endif
#if DRIVER_LINES
    return on_vertex(corner == 1) && seen && drawn;
#elif DRAWS_LINES
    return line() && seen && drawn;
#else
    return false;
#endif
}

#endif

void main() {
    int place = gl_VertexID / STROKE_CORNERS, primitive = place / STROKES;
    int first = int(im_FirstRecord.x) + (1 + POLYGONS) * primitive;
    vec4 record = TEXEL(im_Records, first);
    corner = gl_VertexID - place * STROKE_CORNERS;
    ivec3 vertices = int(im_FirstRecord.y) + int(im_FirstRecord.z) * gl_InstanceID + KEPT_TEXELS * ivec3(record.xyz);
#if POLYGONS
    ivec4 triangle = ivec4(vertices, record.w);
    record = TEXEL(im_Records, first + 1);
    emit(outline(triangle, record.xyz, place - primitive * STROKES));
#else
    a = vertices.x;
    b = vertices.y;
    counter = record.z;
    provoking = FIRST_PROVOKES == 1 ? a : b;
    emit(line());
#endif
#if READS_PRIMITIVE
    im_Number = int(record.w);
#endif
}
