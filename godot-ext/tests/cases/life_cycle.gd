extends "res://case.gd"
## Freeing, re-parenting and changing scene in mid-generation. Godot reports leaks as it quits.

const ROUNDS = 50


func run():
	var busy = load("res://cases/busy.tscn")
	var threads = _worker_threads()
	for index in ROUNDS:
		var scene = add(busy.instantiate())
		var world = scene.get_node("World")
		await frames(index % 7)
		world.reparent(self)
		await frames(index % 3)
		world.seed = index
		world.lod_factor = 1.0 + index % 2
		await frames(index % 5)
		expect(not world.is_settled(), "it is still generating")
		if index % 2:
			world.free()
		else:
			world.queue_free()
		scene.queue_free()
		await frames(1)

	for index in ROUNDS:
		get_tree().change_scene_to_packed(busy)
		await frames(2 + index % 6)
	get_tree().unload_current_scene()

	var world = add(small_world())
	add(Camera3D.new())
	await frames(3)
	remove_child(world)
	await frames(3)
	add(world)
	await settle(world)
	expect(ray(3, 3) and _worker_threads() > threads, "a world that was re-parented goes on")
	world.free()
	await frames(2)
	# A joined thread can stay listed for a moment.
	for attempt in 2000:
		if _worker_threads() > threads:
			OS.delay_msec(1)
	expect(_worker_threads() == threads, "no thread is left")
	expect(Performance.get_monitor(Performance.OBJECT_ORPHAN_NODE_COUNT) == 0, "no node is left")
	return true


func _worker_threads():
	var count = 0
	for task in DirAccess.get_directories_at("/proc/self/task"):
		var file = FileAccess.open("/proc/self/task/%s/comm" % task, FileAccess.READ)
		count += int(file != null and file.get_line() == "worldloom")
	return count
