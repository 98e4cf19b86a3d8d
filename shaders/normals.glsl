// Normal transformation (OpenGL 2.1, section 2.11.3).

// This is finite for a zero vector too, which so stays zero when it is normalised.
float inverse_length(vec3 vector) {
    return inversesqrt(max(dot(vector, vector), 1e-37));
}

vec3 unit_or_zero(vec3 vector) {
    return vector * inverse_length(vector);
}

vec3 eye_normal(mat4 modelview, vec3 normal) {
    // Drivers invert the whole matrix, not its upper left part. That shows in the many programs whose gluPerspective
    // is on the modelview stack. With no projection there, `tilt` is zero and `depth` is the third column.
    vec4 x = modelview[0], y = modelview[1], z = modelview[2], origin = modelview[3];
    vec3 across = cross(x.xyz, y.xyz), along = cross(z.xyz, origin.xyz);
    vec3 tilt = x.xyz * y.w - y.xyz * x.w, depth = z.xyz * origin.w - origin.xyz * z.w;
    mat3 cofactors = mat3(
        cross(y.xyz, depth) + along * y.w, cross(depth, x.xyz) - along * x.w, cross(origin.xyz, tilt) + across * origin.w
    );
    float volume = dot(x.xyz, cofactors[0]) - x.w * dot(along, y.xyz);
    // A flattening matrix has no inverse. The result is undefined then, and Mesa leaves the normal alone.
    float scale = 1.0 / volume;
    if (RESCALE_NORMAL == 1 && NORMALIZE == 0) scale *= inverse_length(cofactors[2] * scale);
    vec3 result = volume == 0.0 ? normal : cofactors * normal * scale;
    return NORMALIZE == 1 ? unit_or_zero(result) : result;
}
