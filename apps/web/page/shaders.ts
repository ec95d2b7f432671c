/** How a layer is colored. */
export const Paint = { Plain: 0, Dots: 1, Relief: 2, CellHeights: 3, CellTints: 4 } as const;

export const VERTEX = `#version 300 es
// Each place is the sum of two singles, so that a deep zoom does not snap it to a grid.
layout(location = 0) in vec4 place;
layout(location = 1) in float height;
uniform vec4 centre;
uniform vec2 stretch, shift;
uniform float size;
out float level;
flat out vec2 site;

void main() {
  vec2 offset = (place.xy - centre.xy) + (place.zw - centre.zw);
  gl_Position = vec4(offset * stretch + shift, 0, 1);
  gl_PointSize = size;
  level = height;
  site = vec2(height, fract(float(gl_VertexID % 4096) * 0.618034));
}`;

export const FRAGMENT = `#version 300 es
precision highp float;
uniform int paint;
uniform vec4 color;
uniform float size, relief;
in float level;
flat in vec2 site;
out vec4 pixel;

vec3 ramp(float height) {
  vec3 low = mix(vec3(0.20, 0.50, 0.48), vec3(0.56, 0.73, 0.44), smoothstep(0.0, 0.4, height));
  vec3 high = mix(vec3(0.90, 0.78, 0.50), vec3(0.98, 0.95, 0.91), smoothstep(0.65, 1.0, height));
  return mix(low, high, smoothstep(0.3, 0.7, height));
}

void main() {
  vec2 slope = vec2(dFdx(level), dFdy(level)) * relief;
  pixel = color;
  if (paint == ${Paint.Dots}) {
    pixel.a *= clamp((0.5 - length(gl_PointCoord - 0.5)) * size, 0.0, 1.0);
  } else if (paint == ${Paint.Relief}) {
    float light = dot(normalize(vec3(-slope, 1)), normalize(vec3(-1, 1, 1.4)));
    pixel.rgb = ramp(level) * (0.45 + 0.7 * max(light, 0.0));
  } else if (paint == ${Paint.CellHeights}) {
    pixel.rgb = ramp(site.x);
  } else if (paint == ${Paint.CellTints}) {
    pixel.rgb += 0.07 * cos(6.2832 * (site.y + vec3(0, 0.33, 0.67)));
  }
}`;
