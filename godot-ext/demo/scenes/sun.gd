extends DirectionalLight3D
## The Compatibility renderer adds a light with shadows in sRGB, which makes it far brighter.


func _ready() -> void:
	if RenderingServer.get_current_rendering_method() == "gl_compatibility":
		light_energy *= 0.3
		# So dim a sun would be darker than the sky around it.
		sky_mode = SKY_MODE_LIGHT_ONLY
