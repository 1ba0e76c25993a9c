extends CharacterBody3D
## Walks or flies. The LoomObserver below it keeps it still until its ground is there.

const Lamp: GDScript = preload("res://scenes/lamp.gd")
const Tools: GDScript = preload("res://scenes/tools.gd")
const WALK_SPEED: float = 5.0
const FLY_SPEED: float = 80.0
const HURRY: float = 4.0
const JUMP_SPEED: float = 5.0
const TURN_PER_PIXEL: float = 0.003

@export var world: LoomWorld

var is_flying: bool = false

@onready var _camera: Camera3D = $Camera


func _ready() -> void:
	var lamp: Node = Lamp.new(world)
	_camera.add_child(lamp)
	var tools: Node = Tools.new(world, self, owner.name.to_snake_case())
	_camera.add_child(tools)
	var spawn: Vector3 = world.find_spawn(global_position)
	if spawn.is_finite():
		global_position = spawn
		var village: Vector3 = world.nearest_village(spawn, 2000.0)
		if village.is_finite():
			rotation.y = atan2(spawn.x - village.x, spawn.z - village.z)


func _unhandled_input(event: InputEvent) -> void:
	var motion: InputEventMouseMotion = event as InputEventMouseMotion
	var key: InputEventKey = event as InputEventKey
	if event is InputEventMouseButton:
		Input.mouse_mode = Input.MOUSE_MODE_CAPTURED
	elif motion and Input.mouse_mode == Input.MOUSE_MODE_CAPTURED:
		rotate_y(-motion.relative.x * TURN_PER_PIXEL)
		_camera.rotation.x = clampf(
			_camera.rotation.x - motion.relative.y * TURN_PER_PIXEL, -1.5, 1.5
		)
	elif key and key.pressed and not key.echo:
		if key.physical_keycode == KEY_F:
			is_flying = not is_flying
		elif key.physical_keycode == KEY_ESCAPE:
			Input.mouse_mode = Input.MOUSE_MODE_VISIBLE


func _physics_process(delta: float) -> void:
	var wish: Vector3 = Vector3(_axis(KEY_A, KEY_D), 0.0, _axis(KEY_W, KEY_S)).normalized()
	if Input.is_physical_key_pressed(KEY_SHIFT):
		wish *= HURRY
	if is_flying:
		velocity = _camera.global_basis * wish * FLY_SPEED
	else:
		var rise: float = velocity.y + get_gravity().y * delta
		if is_on_floor() and Input.is_physical_key_pressed(KEY_SPACE):
			rise = JUMP_SPEED
		velocity = global_basis * wish * WALK_SPEED + Vector3.UP * rise
	move_and_slide()


func _axis(negative: Key, positive: Key) -> float:
	return (
		float(Input.is_physical_key_pressed(positive))
		- float(Input.is_physical_key_pressed(negative))
	)
