extends "res://case.gd"
## Markers, seasons, render options and the debug views.

const RECIPE = """
biomes = { plain = {}, wood = {} }
classifiers.all = { kind = "patches", of = ["plain"] }
assets.oak = { shape = "broadleaf", render.material = "bark" }
assets.lamp = { render = { quality = "high", cast_shadow = false } }
scatter.trees = { assets = { oak = 1 }, biomes = ["wood"], range = 250, tile_size = 64 }
scatter.stones = { assets = { rock = 1 }, spacing = 6, range = 250, tile_size = 64, scale = [1, 1] }
scatter.lamps = { assets = { lamp = 1 }, source = "markers", spacing = 10 }
"""

var world


func run():
	world = small_world()
	world.recipe = recipe(RECIPE)
	add(world)
	add(Camera3D.new())
	await settle(world)
	await _shapes_paint_and_exclude()
	await _paths_meshes_and_points_give_points()
	await _looks_change()
	return true


func _marker(parent, role, target = ""):
	var marker = LoomMarker.new()
	marker.role = role
	marker.target = target
	marker.blend = 0
	return add(marker, add(parent))


func _batches(asset):
	return pieces(world, asset).filter(func(node): return node is MultiMeshInstance3D)


## The global places of an asset's instances.
func _places(asset):
	var places = []
	for batch in _batches(asset):
		var numbers = batch.multimesh.buffer
		for at in range(0, numbers.size(), 20):
			places.append(
				batch.to_global(Vector3(numbers[at + 3], numbers[at + 7], numbers[at + 11]))
			)
	return places


func _count_near(asset, place, radius):
	return _places(asset).filter(func(at): return at.distance_to(place) < radius).size()


func _shapes_paint_and_exclude():
	var volume = CollisionShape3D.new()
	volume.shape = SphereShape3D.new()
	volume.shape.radius = 30
	volume.position = Vector3(40, 0, 40)
	var marker = _marker(volume, LoomMarker.ROLE_EXCLUSION)
	await settle(world)
	expect(_count_near("rock", volume.position, 30) == 0, "a sphere excludes")
	var before = pieces(world, "")
	volume.position.x = 110
	await settle(world)
	var kept = pieces(world, "").filter(func(node): return node in before)
	expect(_count_near("rock", Vector3(40, 0, 40), 30) > 30, "its old place fills again")
	expect(_count_near("rock", volume.position, 30) == 0, "its new place is cleared")
	expect(kept.size() < before.size() and kept.size() > before.size() - 14, "most pieces stay")

	marker.role = LoomMarker.ROLE_BIOME
	marker.target = "wood"
	volume.shape.radius = 50
	await settle(world)
	expect(_places("oak").size() > 50, "a sphere paints")
	expect(_count_near("oak", volume.position, 50.1) == _places("oak").size(), "and only inside")
	expect(world.biome_at(110, 85) == "wood" and world.biome_at(110, 95) == "plain", "the biome")
	expect_complaint("did you mean `wood`")
	marker.target = "wod"
	expect(world.get_errors().size() == 1, "a wrong target is reported")
	marker.target = "wood"
	expect(world.get_errors().is_empty(), "and forgiven")


func _paths_meshes_and_points_give_points():
	var path = Path3D.new()
	path.curve = Curve3D.new()
	path.curve.add_point(Vector3(0, 0, 0))
	path.curve.add_point(Vector3(50, 0, 0))
	path.rotation.y = PI / 2
	var marker = _marker(path, LoomMarker.ROLE_SCATTER, "lamps")
	marker.width = 0
	await settle(world)
	expect(
		_places("lamp").size() == 6 and _count_near("lamp", Vector3(0, 0, -50), 0.1) == 1, "path"
	)
	path.curve.add_point(Vector3(50, 0, -80))
	path.curve.closed = true
	await settle(world)
	expect(_places("lamp").size() > 6 and _places("lamp").all(func(at): return at.x < 0), "area")
	path.free()

	var roof = MeshInstance3D.new()
	roof.mesh = BoxMesh.new()
	roof.transform = Transform3D(Basis.from_scale(Vector3(60, 10, 60)), Vector3(0, 20, 0))
	_marker(roof, LoomMarker.ROLE_SCATTER, "lamps")
	await settle(world)
	expect(_places("lamp").size() > 10 and _places("lamp").all(func(at): return at.y == 25), "roof")

	_marker(Node3D.new(), LoomMarker.ROLE_ASSET, "log").position = Vector3(-20, 9, 33)
	await settle(world)
	await frames(3)
	expect(_count_near("log", Vector3(-20, 0, 33), 0.1) == 1, "a single point")
	expect(ray(-18, 33).position.y > 0.4 and ray(-20, 34.2).position.y < 0.01, "a box collides")


func _looks_change():
	var bare = BoxMesh.new()
	var bark = StandardMaterial3D.new()
	world.assets = {"oak.winter": bare}
	world.asset_materials = {"bark": bark}
	await settle(world)
	var batch = _batches("oak")[0]
	var summer = batch.multimesh.mesh
	var jobs = world.get_statistics().finished_jobs
	expect(batch.material_override == bark and _batches("lamp")[0].cast_shadow == 0, "options")
	world.season = LoomWorld.SEASON_AUTUMN
	await frames(2)
	expect(batch.multimesh.mesh != summer and batch.multimesh.mesh is ArrayMesh, "autumn")
	world.season = LoomWorld.SEASON_WINTER
	await frames(2)
	expect(batch.multimesh.mesh == bare, "winter")
	expect(world.get_statistics().finished_jobs == jobs, "seasons generate nothing")

	world.quality = LoomWorld.QUALITY_MEDIUM
	world.show_bounds = true
	world.show_biomes = true
	await settle(world)
	expect(_places("lamp").is_empty(), "the quality leaves out what is above it")
	expect(not world.find_children("Bounds", "", true, false).is_empty(), "bounds are drawn")
	var colors = pieces(world, "Terrain")[0].mesh.surface_get_arrays(0)[Mesh.ARRAY_COLOR]
	expect(Color("#117733") in colors, "biomes are drawn")
