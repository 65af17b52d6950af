// Lengths are in units of the space's diagonal, from its centre. `turn` takes them to the screen's right, up and out.
const shaderHead = `#version 300 es
precision highp float;
precision highp sampler3D;
uniform mat3 turn;
uniform vec3 size, focus;
uniform vec2 pixels;
uniform float pixel, isFlat;
uniform sampler2D colours;
vec3 lit(vec3 colour, vec3 normal) { return colour * (0.6 + 0.47 * max(0.0, dot(normal, normalize(vec3(-0.35, 0.5, 0.8))))); }
float depthOf(float z) { return 0.5 - z / 8.0; }
`;

const corner = 'vec2(gl_VertexID & 1, gl_VertexID >> 1) * 2.0 - 1.0';

const wholeScreen = `${shaderHead}void main() { gl_Position = vec4(${corner}, 0, 1); }`;

/** Tubes and spheres: a rectangle each, in which every pixel works out its own depth. A sphere's two ends are one. */
export const capsuleShaders = [`${shaderHead}
layout(location = 0) in vec3 from;
layout(location = 1) in vec3 to;
layout(location = 2) in float radius;
layout(location = 3) in float level;
uniform float largest;
uniform vec3 cutAt, cutSide, cutAxis;
flat out vec3 a, b, colour;
flat out float r;
out vec2 at;
void main() {
  vec3 p = size * (from - 0.5), q = size * (to - 0.5);
  vec4 paint = texelFetch(colours, ivec2(round(level * 255.0), 0), 0);
  r = max(radius * largest, 1.1 * pixel);
  bool cut = cutSide != vec3(0) && all(greaterThanEqual(((p + q) / 2.0 - cutAt) * cutSide + r * cutAxis, vec3(0)));
  a = turn * (p - focus);
  b = turn * (q - focus);
  colour = paint.rgb;
  vec2 corner = ${corner}, along = distance(a.xy, b.xy) > 1e-7 ? normalize(b.xy - a.xy) : vec2(1, 0);
  at = (corner.x < 0.0 ? a.xy : b.xy) + r * (corner.x * along + corner.y * vec2(-along.y, along.x));
  gl_Position = cut || paint.a == 0.0 ? vec4(2, 2, 2, 1) : vec4(2.0 * at / pixel / pixels, 0, 1);
}`, `${shaderHead}
flat in vec3 a, b, colour;
flat in float r;
in vec2 at;
out vec4 paint;
void main() {
  // Of the spheres along the axis, the one that the pixel's ray meets first.
  vec2 along = b.xy - a.xy, to = at - a.xy;
  float span = max(length(along), 1e-7), ahead = dot(to, along) / span, chord = sqrt(max(r * r - dot(to, to) + ahead * ahead, 0.0));
  vec3 nearest = mix(a, b, clamp((ahead + chord * (b.z - a.z) / max(distance(a, b), 1e-7)) / span, 0.0, 1.0));
  vec2 off = (at - nearest.xy) / r;
  if (dot(off, off) > 1.0) discard;
  float height = sqrt(1.0 - dot(off, off));
  paint = vec4(isFlat > 0.0 ? colour * (height < 0.55 && r > 3.0 * pixel && a == b ? 0.7 : 1.0) : lit(colour, vec3(off, height)), 1);
  gl_FragDepth = depthOf(nearest.z + r * height);
}`];

/** A field, where each pixel's ray meets the slice, or with a `level`, the surface of that value. */
export const fieldShaders = [wholeScreen, `${shaderHead}
uniform sampler3D levels;
uniform vec3 cutAt, cutAxis;
uniform vec2 range;
uniform float level, stride;
out vec4 paint;
float share(vec3 p) { return mix(range.x, range.y, textureLod(levels, p / max(size, 1e-9) + 0.5, 0.0).r); }
bool holds(vec3 p) { return all(lessThanEqual(abs(p), size / 2.0 + 1e-5)); }
float fall(vec3 p, vec3 d) { return (holds(p - d) ? share(p - d) : 0.0) - (holds(p + d) ? share(p + d) : 0.0); }
float surface(vec3 origin, vec3 toEye) {
  vec3 one = (size / 2.0 - origin) / (toEye + 1e-9), other = (-size / 2.0 - origin) / (toEye + 1e-9), near = max(one, other), far = min(one, other);
  float entry = min(near.x, min(near.y, near.z)), exit = max(far.x, max(far.y, far.z)), before = 0.0;
  for (float z = entry; z > exit; z -= stride) {
    float here = share(origin + z * toEye);
    if (here >= level) return z == entry ? z : z + stride * (here - level) / (here - before);
    before = here;
  }
  return 9.0;
}
void main() {
  vec3 origin = vec3((gl_FragCoord.xy - pixels / 2.0) * pixel, 0) * turn + focus, toEye = vec3(0, 0, 1) * turn;
  float z = level >= 0.0 ? surface(origin, toEye) : dot(cutAt - origin, cutAxis) / dot(toEye, cutAxis);
  vec3 p = origin + z * toEye, colour = texelFetch(colours, ivec2(round(clamp(share(p), 0.0, 1.0) * 255.0), 0), 0).rgb;
  if (!holds(p)) discard;
  vec2 d = vec2(2.0 * stride, 0);
  paint = vec4(level >= 0.0 ? lit(colour, turn * normalize(vec3(fall(p, d.xyy), fall(p, d.yxy), fall(p, d.yyx)) + 1e-9)) : colour, 1);
  gl_FragDepth = depthOf(z);
}`];

/** Darkens what lies behind its neighbours, which shows depth in a crowd. */
export const shadeShaders = [wholeScreen, `${shaderHead}
uniform highp sampler2D depths;
out vec4 paint;
void main() {
  ivec2 at = ivec2(gl_FragCoord.xy);
  float depth = texelFetch(depths, at, 0).r, hidden = 0.0;
  for (float i = 0.0; i < 16.0 && isFlat == 0.0 && depth < 1.0; i++) {
    float reach = 2.0 + i * i * pixels.y / 12000.0;
    ivec2 near = clamp(at + ivec2(reach * vec2(cos(2.4 * i), sin(2.4 * i))), ivec2(0), ivec2(pixels) - 1);
    float above = 8.0 * (depth - texelFetch(depths, near, 0).r) / pixel;
    hidden += clamp(above / reach - 2.0, 0.0, 1.0) * clamp(2.0 - above / (pixels.y / 12.0), 0.0, 1.0);
  }
  paint = vec4(texelFetch(colours, at, 0).rgb * (1.0 - 0.6 * hidden / 16.0), 1);
}`];
