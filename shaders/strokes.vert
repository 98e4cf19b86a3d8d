#version 330 core
// Wide, smooth and stippled lines, and polygons drawn as lines or points (OpenGL 2.1, sections 3.4, 3.5.4 and 3.5.5).
// Core has no such lines and no mode per face, so each line and point becomes two triangles here.
// Thin edges and square corners, which only need their polygon for culling, offset or a flat colour, stay as they are.
// immediate/glsl/strokes.py says which, and how many vertices may be emitted.

#include "uniforms.glsl"
#include "varyings.glsl"
#include "point_place.glsl"
#include "viewport_room.glsl"

#define CUTS (POLYGONS && CLIPPED)

#if POLYGONS
// The corners are vertices 0, 2 and 4. The one after a corner repeats it if the edge that starts there is hidden.
layout(triangles_adjacency) in;
#if DRIVER_LINES
layout(line_strip, max_vertices = MOST_EMITTED) out;
#elif DRIVER_CORNERS
layout(points, max_vertices = MOST_EMITTED) out;
#else
layout(triangle_strip, max_vertices = MOST_EMITTED) out;
#endif
const int PROVOKING = FIRST_PROVOKES == 1 ? 0 : 4;
#else
layout(lines) in;
layout(triangle_strip, max_vertices = 4) out;
const int PROVOKING = FIRST_PROVOKES == 1 ? 0 : 1;
#endif

#if HAS_VARYINGS
in Varyings {
    EACH_VARYING(DECLARE_MEMBER)
} previous[];

out Varyings {
    EACH_VARYING(DECLARE_MEMBER)
} next;
#endif
flat in int im_Index[];

// For a line, in pixels: across and along from its middle, half its length, and its stipple counter.
// For a point: the sprite's coordinates.
noperspective out vec4 im_Stroke;
#if MIXED_MODES
flat out int im_Mode;
#endif

// For each primitive, the stipple counter at the start of each edge.
uniform samplerBuffer im_StippleCounters;

invariant gl_Position;

int mode = ENUM_LINE;
float depth_offset = 0.0;
vec2 slide = vec2(0.0);   // For a line's end that is moved: what that adds to `along` and to the depth.
// The triangles wind as their primitive does, and a line faces front, so the fragment stage sees the right face.
float winding = FRONT_FACE == ENUM_CCW ? 1.0 : -1.0;

#if CUTS
// The edge that a clip plane adds has each end part of the way from vertex a or b to another.
int cutting = -1;   // That plane.
ivec2 others = ivec2(0);
vec2 shares = vec2(0.0);
int emitted = 0;
#define START(vertices, member) mix(vertices[a].member, vertices[others.x].member, shares.x)
#define END(vertices, member) mix(vertices[b].member, vertices[others.y].member, shares.y)
#else
const int cutting = -1;
#define START(vertices, member) vertices[a].member
#define END(vertices, member) vertices[b].member
#endif

#define START_POSITION START(gl_in, gl_Position)
#define END_POSITION END(gl_in, gl_Position)

#define PICK_flat(name) previous[PROVOKING].name
#define PICK_smooth(name) mix(START(previous, name), END(previous, name), along + slide.x)
#define PICK_noperspective(name) PICK_smooth(name)
#define PICK(qualifier, name) PICK_##qualifier(name)
#define INTERPOLATE(qualifier, type, name) next.name = PICK(qualifier, name);

// Emit the point that lies `along` the way from vertex a to vertex b, at `position`, moved by `pixels`.
void emit(int a, int b, float along, vec4 position, vec2 pixels, vec4 stroke) {
    gl_Position = IN_ROOM(position + position.w * vec4(2.0 * pixels / im_Viewport.zw, depth_offset + slide.y, 0.0));
    // The offset belongs after clipping, so it must not push a vertex out of the view volume.
    if (depth_offset != 0.0 && abs(position.z) <= position.w) {
        gl_Position.z = clamp(gl_Position.z, -position.w, position.w);
    }
#define CLIP(n) gl_ClipDistance[n] = \
    n == cutting ? 1.0 : mix(START(gl_in, gl_ClipDistance[n]), END(gl_in, gl_ClipDistance[n]), along);
    EACH_CLIP_PLANE(CLIP)
    EACH_VARYING(INTERPOLATE)
#if POINT_MODE
    next.size_and_fading = previous[a].size_and_fading;
#endif
#if DRIVER_CORNERS
    gl_PointSize = previous[a].size_and_fading.x;
#endif
    im_Stroke = stroke;
#if MIXED_MODES
    im_Mode = mode;
#endif
#if USER_FRAGMENT
    gl_PrimitiveID = gl_PrimitiveIDIn;
#endif
#if CUTS
    emitted++;
#endif
    EmitVertex();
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
vec4 within_sides(vec4 position) {
    return position.w + vec4(position.xy, -position.xy);
}

// Raise the share that a line loses at each end, given how far its ends lie within a plane.
void clip_ends(inout vec2 lost, float start, float end, float rounding) {
    if (min(start, end) >= -rounding) return;
    if (start < 0.0) lost.x = end < 0.0 ? 1.0 : max(lost.x, start / (start - end));
    else lost.y = max(lost.y, end / (end - start));
}

void line(int a, int b) {
    // A line is clipped before it is widened. The far plane is left to the driver.
    vec4 first = START_POSITION, last = END_POSITION, sides = within_sides(first), ends = within_sides(last);
    vec2 lost = vec2(0.0);
    clip_ends(lost, first.z + first.w, last.z + last.w, 0.0);
    float rounding = 1e-6 * min(abs(first.w), abs(last.w));   // A line along a side of the viewport must stay.
    for (int side = 0; side < 4; side++) clip_ends(lost, sides[side], ends[side], rounding);
    if (lost.x + lost.y >= 1.0) return;
    // Each end is worked out from its own vertex, so that a line has the same depths in either direction.
    vec4 start = first + lost.x * (last - first), end = last + lost.y * (first - last);
    float from = lost.x, to = 1.0 - lost.y;
    vec2 run = (end.xy / end.w - start.xy / start.w) * 0.5 * im_Viewport.zw;
    if (run == vec2(0.0)) return;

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
    if (span <= 0.0) return;
    // Moving the line back a little gives a pixel centre on its start to it, and one on its end to the next.
    before += 1.0 / 64.0;
    after -= 1.0 / 64.0;
#endif
    side *= reach * winding;
    // Below a pixel's length, coverage must fall with the length, or short segments would add up too bright.
    float half_length = span < 1.0 ? span : 0.5 * span + margin;
    float counter = LINE_STIPPLE == 1 ? texelFetch(im_StippleCounters, gl_PrimitiveIDIn)[a / 2] : 0.0;
    // Drivers clip first, so the pattern starts where the line comes into view.
    float rise = end.z / end.w - start.z / start.w, beyond = start.z / start.w - 1.0;
    if (LINE_STIPPLE == 1 && beyond > 0.0) counter -= span * min(beyond / max(abs(rise), 1e-30), 1.0);
    slide = vec2(to - from, rise) * slides.x;
    emit(a, b, from, start, side - before * forward, vec4(reach, -half_length, half_length, counter - margin));
    emit(a, b, from, start, -side - before * forward, vec4(-reach, -half_length, half_length, counter - margin));
    slide = vec2(to - from, rise) * slides.y;
    emit(a, b, to, end, side + after * forward, vec4(reach, half_length, half_length, counter + span + margin));
    emit(a, b, to, end, -side + after * forward, vec4(-reach, half_length, half_length, counter + span + margin));
    EndPrimitive();
}

#if POLYGONS

void point(int a) {
#if POINT_MODE
    vec4 position = START_POSITION;
    if (any(greaterThan(abs(position.xyz), position.www))) return;
    float radius = 0.5 * (previous[a].size_and_fading.x + (SMOOTH_POINTS == 1 ? 1.0 : 0.0));
    vec2 shift = (on_pixel_grid(position, 2.0 * radius) - position).xy / position.w * 0.5 * im_Viewport.zw;
#if DRIVER_CORNERS
    emit(a, a, 0.0, position, shift, vec4(0.0));
#else
    for (int corner = 0; corner < 4; corner++) {
        vec2 direction = vec2(corner % 2 == 0 ? -winding : winding, corner < 2 ? -1.0 : 1.0);
        vec2 sprite = 0.5 + direction * vec2(0.5, SPRITE_ORIGIN == ENUM_LOWER_LEFT ? 0.5 : -0.5);
        emit(a, a, 0.0, position, shift + radius * direction, vec4(sprite, 0.0, 0.0));
    }
#endif
    EndPrimitive();
#endif
}

bool is_drawn(int a) {
    return im_Index[a] != im_Index[a + 1];
}

void stroke(int a, int b) {
#if DRIVER_LINES
    emit(a, b, 0.0, START_POSITION, vec2(0.0), vec4(0.0));
    emit(a, b, 1.0, END_POSITION, vec2(0.0), vec4(0.0));
    EndPrimitive();
#else
    if (mode == ENUM_LINE) line(a, b);
    else point(a);
#endif
}

void edge(int a, int b) {
    if (is_drawn(a)) stroke(a, b);
}

#if CUTS
// Draw the edge along a clip plane, given the corners' distances from it (OpenGL 2.1, section 2.12).
void cut(vec3 distances) {
    ivec2 edges = ivec2(-1);   // The corners that start the edge which leaves the plane, and the one which comes back.
    for (int corner = 0; corner < 3; corner++) {
        bool outside = distances[corner] < 0.0;
        if (outside != distances[(corner + 1) % 3] < 0.0) edges = outside ? ivec2(edges.x, corner) : ivec2(corner, edges.y);
    }
    // In point mode, the second end is a corner too if its edge is drawn.
    int ends = edges.x < 0 ? 0 : mode == ENUM_POINT && is_drawn(2 * edges.y) ? 2 : 1;
    for (int end = 0; end < ends && emitted + STROKE_VERTICES <= MOST_EMITTED; end++) {
        ivec2 following = (edges + 1) % 3;
        vec2 before = vec2(distances[edges.x], distances[edges.y]);
        shares = before / (before - vec2(distances[following.x], distances[following.y]));
        others = 2 * following;
        stroke(2 * edges.x, 2 * edges.y);
        edges = edges.yx;
    }
}

void cut_by_planes() {
    for (cutting = 0; cutting < LAYOUT_CLIP_PLANES; cutting++) {
        vec3 distances = vec3(0.0);
#define MEASURE(n) if (n == cutting) \
    distances = vec3(gl_in[0].gl_ClipDistance[n], gl_in[2].gl_ClipDistance[n], gl_in[4].gl_ClipDistance[n]);
        EACH_CLIP_PLANE(MEASURE)
        cut(distances);
    }
}
#endif

void main() {
    // Homogeneous coordinates give the facing and the depth slope even for corners behind the eye.
    vec4 a = gl_in[0].gl_Position, b = gl_in[2].gl_Position, c = gl_in[4].gl_Position;
    mat3 cofactors = mat3(cross(b.xyw, c.xyw), cross(c.xyw, a.xyw), cross(a.xyw, b.xyw));
    float area = dot(a.xyw, cross(b.xyw - a.xyw, c.xyw - a.xyw));   // Exactly 0 if two corners meet, as at a pole.
    bool front = (area > 0.0) == (FRONT_FACE == ENUM_CCW);
    if (CULLED == ENUM_FRONT_AND_BACK || CULLED == (front ? ENUM_FRONT : ENUM_BACK)) return;

    winding = area > 0.0 ? 1.0 : -1.0;
    mode = front ? FRONT_MODE : BACK_MODE;
    if ((mode == ENUM_FILL ? OFFSET_FILL : mode == ENUM_LINE ? OFFSET_LINE : OFFSET_POINT) == 1) {
        vec2 slope = area == 0.0 ? vec2(0.0) : abs((cofactors * vec3(a.z, b.z, c.z)).xy / area) * 2.0 / im_Viewport.zw;
        float span = depth_range.y - depth_range.x;
        const float RESOLUTION = 1.0 / 8388608.0;   // Two steps of a 24-bit buffer, which a float can always add.
        float constant = span == 0.0 ? 0.0 : offset_units * RESOLUTION * 2.0 / span;
        depth_offset = sign(span) * offset_factor * max(slope.x, slope.y) + constant;
    }

    if (mode == ENUM_FILL) {
        emit(0, 0, 0.0, a, vec2(0.0), vec4(0.0));
        emit(2, 2, 0.0, b, vec2(0.0), vec4(0.0));
        emit(4, 4, 0.0, c, vec2(0.0), vec4(0.0));
    } else {
        // Where edges overlap, the specification leaves their order open. This is Mesa's.
        edge(4, 0);
        edge(0, 2);
        edge(2, 4);
#if CUTS
        cut_by_planes();
#endif
    }
}

#else

void main() {
    line(0, 1);
}

#endif
