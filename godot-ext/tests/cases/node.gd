extends "res://case.gd"
## The node's properties, methods and signals.


func run():
	await _streams_with_no_settings()
	await _follows_its_properties()
	await _maps_assets()
	await _bakes()
	await _slides_a_runner()
	return true


func _streams_with_no_settings():
	var world = LoomWorld.new()
	expect(is_finite(world.height_at(5, 5)), "queries work before the node is in the tree")
	var shown = {}
	world.chunk_added.connect(func(bounds, level): shown[bounds] = level)
	world.chunk_removed.connect(func(bounds, _level): expect(shown.erase(bounds), "it was shown"))
	add(world)
	await frames(30)
	expect(shown.is_empty() and not world.is_settled(), "nothing streams without an observer")
	var camera = add(Camera3D.new())
	await settle(world)
	camera.position.x = 700
	expect(not world.is_settled(), "a move unsettles it")
	await settle(world)
	world.lod_factor = 1.0
	await settle(world)
	expect(shown.size() == pieces(world, "Terrain").size(), "signals follow the chunks")
	expect(shown.values().min() == 0 and shown.values().max() >= 3, "there are several levels")
	expect(pieces(world, "oak").size() > 3 and pieces(world, "Seam").size() > 3, "it is populated")
	expect(world.get_child_count() == 0, "its nodes are internal")
	expect(world.biome_at(0, 0) != "" and world.material_at(0, 0) != "", "biome and material")
	var slope = (world.height_at(1, 0) - world.height_at(-1, 0)) / 2
	expect(abs(world.normal_at(0, 0).x + slope) < 0.1, "the normal leans with the ground")
	expect(abs(world.field_at("height", 4, 6) - world.height_at(4, 6)) < 1e-4, "named fields")
	world.free()
	camera.free()


func _follows_its_properties():
	var world = add(small_world())
	var camera = add(Camera3D.new())
	var names = world.get_property_list().map(func(property): return property.name)
	var slider = world.get_property_list()[names.find("parameters/mountains")]
	expect(slider.hint == PROPERTY_HINT_RANGE and slider.hint_string.begins_with("0,2,"), "slider")
	var before = world.height_at(0, 0)
	world.seed = 5
	expect(world.height_at(0, 0) != before, "the seed counts at once")
	world.seed = -1
	world.set("parameters/trees", 0)
	world.collision_layer = 4
	await settle(world)
	expect(pieces(world, "oak").is_empty() and world.height_at(0, 0) == before, "no trees")
	expect(ray(1, 1, 4) and not ray(1, 1, 1), "the layer is set")
	world.collision_layer = 2
	await frames(3)
	expect(ray(1, 1, 2) and not ray(1, 1, 4), "the layer follows a change")

	world.transform = Transform3D(Basis(Vector3.UP, 0.7), Vector3(50, 20, -10))
	await settle(world)
	expect(abs(world.height_at(50, -10) - before - 20) < 1e-3, "the node can be moved")
	expect(abs(ray(9, 4).position.y - world.height_at(9, 4)) < 0.01, "with its collision")

	expect_complaint("cannot be 7")
	world.set("parameters/trees", 7)
	expect_complaint("did you mean `hills`")
	expect(world.get_errors().size() == 1, "a parameter out of range is reported")
	world.preset = "hils"
	expect(world.get_errors().size() == 2 and is_finite(world.height_at(0, 0)), "it goes on")
	world.free()
	camera.free()


func _maps_assets():
	var scene = PackedScene.new()
	var prop = Marker3D.new()
	scene.pack(prop)
	prop.free()
	var world = small_world()
	world.recipe = recipe(
		"scatter.s = { assets = { conifer = 1, rock = 1, bush = 1 }, range = 90 }"
	)
	var tower = BoxMesh.new()
	tower.size = Vector3(1, 200, 1)
	world.assets = {"conifer": tower, &"rock": scene}
	add(world)
	var camera = add(Camera3D.new())
	await settle(world)
	expect(world.get_asset_names() == PackedStringArray(["bush", "conifer", "rock"]), "asset names")
	for batch in pieces(world, "conifer_").filter(func(node): return node is MultiMeshInstance3D):
		expect(batch.multimesh.mesh == tower and batch.multimesh.custom_aabb.end.y > 80, "bounds")
		expect(batch.visibility_range_end > 90 and batch.visibility_range_end < 400, "range")
	expect(pieces(world, "bush")[0].multimesh.mesh is ArrayMesh, "the built-in mesh stays")
	var props = world.find_children("*", "Marker3D", true, false)
	expect(props.size() > 50 and props.all(func(node): return node.has_meta("loom_id")), "scenes")
	expect(pieces(world, "rock_Bodies").is_empty(), "a scene brings its own collision")
	var bodies = pieces(world, "conifer_Bodies")
	var trunk = bodies[0].global_transform * bodies[0].shape_owner_get_transform(0).origin
	expect(bodies.size() == 4 and ray(trunk.x, trunk.z).position.y > 6, "trunks are solid nearby")
	camera.position.x = 5000
	await settle(world)
	expect(not is_instance_valid(props[0]), "scenes are freed when they are left behind")
	expect_complaint("which the recipe does not have")
	world.assets["tree"] = tower
	await frames(1)
	world.free()
	camera.free()


func _bakes():
	var world = add(small_world())
	var baked = world.bake(Rect2(700, 650, 200, 100))
	var scene = PackedScene.new()
	scene.pack(baked)
	baked.free()
	expect(ResourceSaver.save(scene, "res://baked.scn") == OK, "the scene saves")
	var height = world.height_at(769.3, 700.6)
	expect_complaint("make it smaller")
	expect(world.bake(Rect2(0, 0, 1e6, 1e6)) == null, "a huge area is refused")
	world.free()
	var copy = add(load("res://baked.scn").instantiate())
	await frames(3)
	expect(
		copy.get_child_count() == 3 and abs(ray(769.3, 700.6).position.y - height) < 0.01, "ground"
	)
	expect(copy.find_children("*", "MultiMeshInstance3D").size() > 2, "plants")
	expect(copy.find_children("*", "CollisionShape3D").size() > 3, "solid plants")
	copy.free()
	DirAccess.remove_absolute("res://baked.scn")


func _slides_a_runner():
	var world = add(small_world("runner"))
	world.set("parameters/speed", 0)
	await settle(world)
	var sections = pieces(world, "Terrain")
	world.set("parameters/speed", 200)
	await frames(400)
	world.set("parameters/speed", 0)
	await settle(world)
	expect(sections.size() == 14 and pieces(world, "Terrain") == sections, "sections are reused")
	expect(world.field_at("z", 0, 0) < -1300, "the strip has slid")
	expect(abs(ray(5, -700).position.y - world.height_at(5, -700)) < 0.01, "collision slides too")
	world.free()
