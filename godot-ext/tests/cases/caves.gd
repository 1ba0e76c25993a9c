extends "res://case.gd"
## A character walks from the surface to a cave's deepest loot, and through a LoomDungeon.

const SPEED = 15.0
const STEP = 1.0 / 60.0


func run():
	await _walks_into_a_cave()
	await _crosses_each_output()
	_follows_its_settings()
	return true


func _character(place):
	var body = CharacterBody3D.new()
	var shape = add(CollisionShape3D.new(), body)
	shape.shape = CapsuleShape3D.new()
	shape.position.y = 1.0
	body.floor_snap_length = 0.5
	body.position = place + Vector3.UP * 0.3
	return body


## Returns how far its feet got from the route's height.
func _walk(body, route, observer = null):
	var worst = 0.0
	for target in route:
		var steps = 0
		while Vector2(target.x - body.position.x, target.z - body.position.z).length() > 0.3:
			await get_tree().physics_frame
			if observer and observer.is_holding():
				continue
			var way = (target - body.position) * Vector3(1, 0, 1)
			var fall = 0.0 if body.is_on_floor() else body.velocity.y - 9.8 * STEP
			body.velocity = way.normalized() * SPEED + Vector3.UP * fall
			body.move_and_slide()
			steps += 1
			if steps > 120:
				expect(false, "it gets from %s to %s" % [body.position, target])
				return INF
		worst = max(worst, abs(body.position.y - target.y))
	return worst


func _walks_into_a_cave():
	var world = add(small_world())
	var mouth = world.nearest_cave()
	var caves = world.features_around(mouth, 2).filter(func(of): return of.kind == "cave")
	var route = caves[0].lines[0]
	var outside = mouth + (mouth - route[1]).normalized() * 14
	outside.y = world.height_at(outside.x, outside.z)
	var body = _character(outside)
	var observer = add(LoomObserver.new(), body)
	add(Camera3D.new(), body).position.y = 1.7
	add(body)
	await observer.released
	var worst = await _walk(body, route, observer)
	var depth = world.height_at(body.position.x, body.position.z) - body.position.y
	expect(worst < 0.5 and depth > 10, "it kept within %f m of the floor, %f deep" % [worst, depth])
	expect(abs(world.cave_floor_at(body.position) - body.position.y) < 0.2, "it is in the cave")
	expect(world.cave_floor_at(outside) == -INF, "the open air is no cave")
	await settle(world)
	var is_here = func(batch):
		return (batch.global_transform * batch.multimesh.custom_aabb).has_point(body.position)
	expect(pieces(world, "chest").any(is_here), "it stands by a chest")
	print("FIGURE depth_m %d" % depth)
	print("FIGURE off_the_floor_m %.2f" % worst)

	var second = _character(route[-3])
	var held = add(LoomObserver.new(), second)
	add(second)
	await held.released
	expect(abs(second.position.y - route[-3].y) < 0.5, "a body in a cave is set on its floor")
	await frames(1)
	for node in [world, body, second]:
		node.free()


func _small_cave():
	var cave = LoomDungeon.new()
	cave.grid_size = Vector2i(30, 24)
	cave.corridor_length = Vector2i(4, 9)
	cave.corridors = 2
	cave.rooms = 3
	cave.room_size = Vector2i(3, 5)
	return cave


func _route(cave):
	var grid = AStarGrid2D.new()
	var cells = cave.get_cells()
	var ends = [null, null]
	grid.region = Rect2i(Vector2i.ZERO, cave.grid_size)
	grid.diagonal_mode = AStarGrid2D.DIAGONAL_MODE_NEVER
	grid.update()
	for index in cells.size():
		var cell = Vector2i(index % cave.grid_size.x, floori(float(index) / cave.grid_size.x))
		grid.set_point_solid(cell, cells[index] == LoomDungeon.CELL_ROCK)
		var end = [cave.get_start(), cave.get_exit()].find(cave.cell_to_local(cell))
		if end >= 0:
			ends[end] = cell
	var way = Array(grid.get_id_path(ends[0], ends[1]))
	return way.map(func(cell): return cave.to_global(cave.cell_to_local(cell)))


func _crosses_each_output():
	for output in [
		LoomDungeon.OUTPUT_INSTANCES, LoomDungeon.OUTPUT_BLOCKS, LoomDungeon.OUTPUT_SMOOTH
	]:
		var cave = _small_cave()
		cave.output = output
		cave.position = Vector3(100, -20, 50)
		var route = _route(add(cave))
		var body = add(_character(route[0]))
		await get_tree().physics_frame
		expect(route.size() > 10 and await _walk(body, route) < 0.35, "it crosses %d" % output)
		expect(body.test_move(body.transform, Vector3.RIGHT * 100), "the walls are solid")
		cave.free()
		body.free()


func _made(cave, name):
	return cave.get_children(true).back().find_children(name, "", false, false)


func _follows_its_settings():
	var cave = _small_cave()
	var loot = PackedScene.new()
	var marker = Marker3D.new()
	loot.pack(marker)
	marker.free()
	cave.loot_asset = loot
	cave.loot_height = 1.5
	cave.output = LoomDungeon.OUTPUT_INSTANCES
	cave.cell_mesh = SphereMesh.new()
	cave.material = StandardMaterial3D.new()
	cave.seed_lock = false
	var cells = add(cave).get_cells()
	var batch = _made(cave, "cell")[0]
	expect(batch.multimesh.instance_count == cells.count(LoomDungeon.CELL_ROCK), "a mesh for each")
	expect(batch.multimesh.mesh == cave.cell_mesh, "the mesh is the user's")
	expect(batch.material_override == cave.material, "and so is the material")
	var spawned = _made(cave, "chest")[0].get_children()
	expect(spawned.size() == 3 and spawned[0].global_position.y == 1.5, "loot in each room")
	var drawn = cave.seed
	expect(cave.generate() and cave.seed != drawn and cave.get_cells() != cells, "a new seed")
	cave.seed = drawn
	cave.seed_lock = true
	expect(cave.generate() and cave.get_cells() == cells, "the seed gives it again")
	cave.room_size = Vector2i(3, 40)
	expect_complaint("`room_size` reaches 40 cells")
	expect(not cave.generate() and "room_size" in cave.get_error(), "the error names the setting")
	expect(cave.get_cells() == cells, "the last cave stays")
	cave.remove()
	expect(cave.get_child_count(true) == 0 and cave.get_cells().is_empty(), "it is removed")
