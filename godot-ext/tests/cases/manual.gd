extends "res://case.gd"
## The quick start, with the manual's samples as the scene's script.

const SAVE = "user://game.loomsave"


func run():
	DirAccess.remove_absolute(SAVE)
	var scene = load("res://manual.gd").new()
	var world = add(small_world(), scene)
	world.name = "LoomWorld"
	var camera = add(Camera3D.new(), scene)
	camera.name = "Camera3D"
	add(scene)
	var above = camera.position.y - world.height_at(camera.position.x, camera.position.z)
	expect(abs(above - 2) < 0.01, "the camera stands at the spawn")

	var place = camera.position + Vector3(20, 50, 0)
	var id = world.add_instance("oak", Transform3D(Basis(), place))
	await settle(world)
	await get_tree().physics_frame
	var probe = add(RayCast3D.new())
	probe.position = place + Vector3(0, 1, 5)
	probe.target_position = Vector3(0, 0, -10)
	probe.force_raycast_update()
	expect(probe.is_colliding() and world.find_instance(place).id == id, "the ray hits a tree")
	scene.fell(probe)
	expect(
		not world.find_instance(place) and FileAccess.file_exists(SAVE), "it is felled and saved"
	)
	return true
