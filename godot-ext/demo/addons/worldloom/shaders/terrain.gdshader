// Worldloom's terrain. It blends eight material layers, whose weights come in CUSTOM0 and CUSTOM1.
// CUSTOM2 has the colour and the cover of forests, which stand in for trees as those thin out.
// To change it, put a copy in a ShaderMaterial as `terrain_material`: the world sets the uniforms for you.
// Colours are worked out in sRGB, so that all renderers agree. Every pattern repeats within 8192 m.
shader_type spatial;
render_mode world_vertex_coords, specular_schlick_ggx;

uniform bool loom_low_poly = false;
uniform vec3 loom_world_origin;
// sRGB colour, and roughness.
uniform vec4 loom_layer_colors[8];
// The layer's index among the albedo, normal and roughness textures, or -1; and its repeats per metre.
uniform vec4 loom_layer_textures[8];
uniform sampler2DArray loom_albedo_textures : filter_linear_mipmap_anisotropic, repeat_enable;
uniform sampler2DArray loom_normal_textures : filter_linear_mipmap_anisotropic, repeat_enable;
uniform sampler2DArray loom_roughness_textures : filter_linear_mipmap_anisotropic, repeat_enable;
uniform sampler2D loom_noise : filter_linear_mipmap_anisotropic, repeat_enable;
uniform sampler2D loom_bumps : filter_linear_mipmap_anisotropic, repeat_enable;

varying vec3 place;
varying vec3 ground_normal;
varying vec4 first_weights;
varying vec4 last_weights;
varying vec4 canopy;
varying flat vec4 facet;
varying flat vec2 facet_corner;

// Turns by 37 degrees and scales by 5/4. Whole numbers keep the period.
const mat2 TURN = mat2(vec2(1.0, 0.75), vec2(-0.75, 1.0));

void vertex() {
	place = VERTEX + loom_world_origin;
	ground_normal = NORMAL;
	first_weights = CUSTOM0;
	last_weights = CUSTOM1;
	canopy = vec4(CUSTOM2.rgb, 1.0) * CUSTOM2.a * smoothstep(350.0, 1100.0, distance(VERTEX, CAMERA_POSITION_WORLD));
	facet = vec4(0.0);
	facet_corner = place.xz;
	if (loom_low_poly) {
		for (int layer = 0; layer < 4; layer++) {
			facet += CUSTOM0[layer] * loom_layer_colors[layer] + CUSTOM1[layer] * loom_layer_colors[layer + 4];
		}
		facet.rgb *= 0.88 + 0.24 * textureLod(loom_noise, place.xz / 512.0, 0.0).r;
	}
}

// From -1 to 1, projected along the three axes so that cliffs are not stretched.
float noise_around(vec3 at, vec3 shares) {
	return 2.0 * (shares.x * texture(loom_noise, at.zy).r + shares.y * texture(loom_noise, TURN * at.xz).r + shares.z * texture(loom_noise, at.xy).r) - 1.0;
}

// How a normal map's texel tilts a surface that faces along each axis.
vec3 tilt(vec2 from_x, vec2 from_y, vec2 from_z, vec3 shares) {
	return shares.x * vec3(0.0, from_x.y, from_x.x) + shares.y * vec3(from_y.x, 0.0, from_y.y) + shares.z * vec3(from_z, 0.0);
}

vec3 bumps_around(vec3 at, vec3 shares) {
	return tilt(texture(loom_bumps, at.zy).xy - 0.5, texture(loom_bumps, at.xz).xy - 0.5, texture(loom_bumps, at.xy).xy - 0.5, shares);
}

// A texture as seen along one axis. `coarse` mixes in a turned copy four times the size, which hides the tiling.
vec3 tiled(sampler2DArray textures, float slot, vec2 at, vec2 dx, vec2 dy, float coarse) {
	vec3 fine = textureGrad(textures, vec3(at, slot), dx, dy).rgb;
	return coarse > 0.0 ? mix(fine, textureGrad(textures, vec3(at.yx / 4.0, slot), dx.yx / 4.0, dy.yx / 4.0).rgb, coarse) : fine;
}

// One column for each axis. Images run downward, so heights are negated.
mat3 projected(sampler2DArray textures, float slot, vec3 at, vec3 dx, vec3 dy, vec3 shares, float coarse) {
	const vec2 DOWN = vec2(1.0, -1.0);
	mat3 views = mat3(vec3(0.5), vec3(0.5), vec3(0.5));
	if (shares.x > 0.0) {
		views[0] = tiled(textures, slot, at.zy * DOWN, dx.zy, dy.zy, coarse);
	}
	if (shares.y > 0.0) {
		views[1] = tiled(textures, slot, at.xz, dx.xz, dy.xz, coarse);
	}
	if (shares.z > 0.0) {
		views[2] = tiled(textures, slot, at.xy * DOWN, dx.xy, dy.xy, coarse);
	}
	return views;
}

void fragment() {
	vec3 normal = normalize(ground_normal);
	vec3 dx = dFdx(place);
	vec3 dy = dFdy(place);
	vec4 surface = facet;
	if (loom_low_poly) {
		// Two triangles take their colour from each corner, and lie on different sides of it.
		vec2 away = place.xz - facet_corner;
		float side = away.x * (away.x + away.y) > 0.0 ? 0.0 : 0.37;
		surface.rgb *= 0.89 + 0.22 * textureLod(loom_noise, TURN * facet_corner / 8.0 + side, 0.0).r;
		NORMAL = normalize(cross(dFdx(VERTEX), dFdy(VERTEX)));
		NORMAL *= sign(dot(NORMAL, VIEW));
	} else {
		vec3 shares = max(pow(abs(normal), vec3(4.0)) - 0.02, 0.0);
		shares /= shares.x + shares.y + shares.z;
		float broad = 2.0 * texture(loom_noise, TURN * place.xz / 2048.0).r - 1.0;
		float medium = noise_around(place / 128.0, shares);
		float small = noise_around(place / 16.0, shares);
		float grain = noise_around(place / 1.0, shares);
		float cliff = smoothstep(0.86, 0.68, normal.y);

		// Each layer gains on the others where its own mix of the noises is high, which frays their borders.
		vec4 fray = vec4(small + 0.5 * grain, medium - small, 0.6 * (small + medium) - 0.5 * grain, -medium - 0.6 * small);
		vec4 first = max(first_weights, 0.0) * exp(0.9 * fray);
		vec4 last = max(last_weights, 0.0) * exp(-1.2 * fray.wzxy);
		first *= first;
		last *= last;
		float total = dot(first + last, vec4(1.0));
		float coarse = smoothstep(-0.25, 0.45, 0.7 * small + medium + length(VERTEX) / 200.0 - 0.2) * 0.7;

		float textured = 0.0;
		vec3 bend = vec3(0.0);
		for (int layer = 0; layer < 8; layer++) {
			float weight = (layer < 4 ? first[layer] : last[layer - 4]) / total;
			vec4 color = loom_layer_colors[layer];
			vec4 slots = loom_layer_textures[layer];
			vec3 at = place * slots.w;
			if (weight > 0.004 && slots.x >= 0.0) {
				color.rgb *= projected(loom_albedo_textures, slots.x, at, dx * slots.w, dy * slots.w, shares, coarse) * shares;
				textured += weight;
			}
			if (weight > 0.004 && slots.y >= 0.0) {
				mat3 views = projected(loom_normal_textures, slots.y, at, dx * slots.w, dy * slots.w, shares, 0.0);
				bend += 2.0 * weight * (1.0 - coarse) * tilt(views[0].xy - 0.5, (views[1].xy - 0.5) * vec2(1.0, -1.0), views[2].xy - 0.5, shares);
			}
			if (weight > 0.004 && slots.z >= 0.0) {
				color.a *= (projected(loom_roughness_textures, slots.z, at, dx * slots.w, dy * slots.w, shares, 0.0) * shares).r;
			}
			surface += weight * color;
		}

		// Where there is no texture, noise stands in: clumps on level ground and beds of rock on cliffs.
		float bare = 1.0 - textured;
		float beds = 2.0 * texture(loom_noise, vec2((place.x + place.z) / 1024.0, place.y / 128.0 + 0.04 * medium + 0.2 * broad)).r - 1.0;
		// Where a noise crosses zero it draws a net of lines, which read as cracks.
		float cracks = smoothstep(0.09, 0.0, abs(small + 0.6 * beds)) + 0.8 * smoothstep(0.1, 0.0, abs(medium + 0.4 * beds));
		float contrast = 1.0 - 0.75 * min(surface.r, min(surface.g, surface.b));
		surface.rgb *= 1.0 + contrast * (0.1 * broad + 0.13 * medium + bare * (0.17 * small + 0.2 * grain + cliff * (0.3 * beds + 0.14 * medium - 0.2 * cracks + 0.05)));
		float saturation = max(surface.r, surface.g) - surface.b;
		surface.rgb *= 1.0 + (0.15 + 2.5 * saturation) * vec3(0.07, 0.01, -0.06) * (broad - 0.8 * medium + bare * 0.8 * small);
		bend += bare * (0.35 * bumps_around(place / 2.0, shares) + (0.15 + 0.7 * cliff) * bumps_around(place / 32.0, shares));
		bend += (0.1 + 1.3 * cliff) * bumps_around(place / 256.0, shares);
		NORMAL = mat3(VIEW_MATRIX) * normalize(normal + bend);
	}
	float crowns = 2.0 * texture(loom_noise, TURN * place.xz / 256.0).r - 1.0;
	vec3 leaves = canopy.rgb / max(canopy.a, 0.001) * (1.0 + 0.45 * crowns);
	surface.rgb = mix(surface.rgb, clamp(leaves, 0.0, 1.0), clamp(canopy.a * (1.0 - 0.6 * crowns), 0.0, 1.0));
	ALBEDO = OUTPUT_IS_SRGB ? surface.rgb : pow((max(surface.rgb, 0.0) + 0.055) / 1.055, vec3(2.4));
	ROUGHNESS = surface.a;
	SPECULAR = 0.15;
}
