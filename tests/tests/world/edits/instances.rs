use super::{WOODS, asset};
use worldloom_core::{Area, Brush, Content, Edit, Piece, World};
use worldloom_tests::instances::{around_origin, of};
use worldloom_tests::{Random, recipe, world, world_with};

const UPRIGHT: [f64; 4] = [0.0, 0.0, 0.0, 1.0];

fn colliders(world: &World) -> Vec<Piece> {
    let keys = world.chunk_keys(Area { center: [0.0; 2], size: 256.0 }, 0).unwrap();
    world.generate(keys, Content::COLLIDERS).flat_map(|chunk| chunk.unwrap().pieces).collect()
}

fn is_solid(world: &World, id: u64) -> bool {
    colliders(world)
        .iter()
        .any(|piece| matches!(piece, Piece::PointColliders(points) if points.ids().contains(&id)))
}

#[test]
fn plants_follow_the_ground_and_none_comes_or_goes() {
    let (world, generated) = (world(WOODS), world(WOODS));
    let mut brush = Brush::new([5.0, 0.0, 20.0], 70.0);
    brush.hardness = 0.6;
    // Too steep for the trees, and no longer grass for the stones.
    world.edit(Edit::Raise(brush, 14.0)).unwrap();
    world.edit(Edit::Paint(brush, 2)).unwrap();
    let (before, after) = (around_origin(&generated, 256.0), around_origin(&world, 256.0));
    assert!(before.keys().eq(after.keys()));
    let rise = |at: [f64; 3]| f64::from(world.height(at).unwrap() - generated.height(at).unwrap());
    let (trees, mut counts) = (of(&before, "conifer"), [0; 3]);
    for (old, new) in before.values().zip(after.values()).filter(|(old, _)| !old.asset.contains("rail")) {
        let from_middle = (old.place[0] - 5.0).hypot(old.place[2] - 20.0);
        let moved = new.place[1] - old.place[1];
        assert!([0, 2].iter().all(|&axis| old.place[axis] == new.place[axis]));
        if from_middle > 76.0 {
            assert_eq!(old, new);
        } else if old.asset == "nest" {
            let is_under = |tree: &&&worldloom_tests::instances::Instance| {
                (tree.place[0] - old.place[0]).hypot(tree.place[2] - old.place[2]) < 3.0
            };
            assert!((moved - rise(trees.iter().find(is_under).unwrap().place)).abs() < 1e-3);
            counts[0] += 1;
        } else {
            // On the new slope they sink a little, and never hover.
            assert!((-1.0..1e-3).contains(&(moved - rise(old.place))), "{old:?} {new:?}");
            counts[1] += usize::from(moved > 5.0);
            counts[2] += usize::from(old.asset == "rock" && old.rotation != new.rotation);
        }
    }
    assert!(counts[0] > 10 && counts[1] > 100 && counts[2] > 5, "{counts:?}");
}

#[test]
fn any_instance_can_be_removed_or_moved_and_nothing_else_changes() {
    let (world, mut random) = (world(WOODS), Random(2));
    let mut expected = around_origin(&world, 256.0);
    let names: std::collections::BTreeSet<String> = expected.values().map(|of| of.asset.clone()).collect();
    assert!(names.len() >= 6, "{names:?}");
    for name in names.iter().cycle().take(5 * names.len()) {
        let ids: Vec<u64> = expected.iter().filter(|(_, of)| of.asset == *name).map(|(&id, _)| id).collect();
        let id = ids[random.below(ids.len())];
        let mut instance = expected.remove(&id).unwrap();
        let near = [
            instance.place[0] + random.between(-7.9, 7.9),
            0.0,
            instance.place[2] + random.between(-7.9, 7.9),
        ];
        let was_solid = is_solid(&world, id);
        if random.below(2) == 0 {
            world.edit(Edit::Remove { id, near }).unwrap();
            assert!(world.edit(Edit::Remove { id, near }).is_err() && !is_solid(&world, id));
            continue;
        }
        for near in [near, [-50.0, 9.0, 50.0]] {
            let to = if near[1] == 9.0 { random.places(1, 120.0)[0] } else { [-50.0, 9.0, 50.0] };
            world.edit(Edit::Move { id, near, destination: to, rotation: None }).unwrap();
            instance.place = to;
        }
        assert!(is_solid(&world, id) || !was_solid);
        expected.insert(id, instance);
    }
    assert_eq!(around_origin(&world, 256.0), expected);
}

#[test]
fn a_fence_without_its_rails_can_be_passed() {
    let world = world(WOODS);
    let triangles = || -> usize {
        colliders(&world)
            .iter()
            .map(|piece| if let Piece::MeshCollider(mesh) = piece { mesh.indices().len() } else { 0 })
            .sum()
    };
    assert!(triangles() > 0);
    for (id, rail) in around_origin(&world, 256.0).into_iter().filter(|(_, of)| of.asset.contains("rail")) {
        world.edit(Edit::Remove { id, near: rail.place }).unwrap();
    }
    assert_eq!(triangles(), 0);
}

#[test]
fn what_is_added_on_the_ground_follows_it_and_what_is_above_stays() {
    let world = world(WOODS);
    world.edit(Edit::Raise(Brush::new([0.0; 3], 30.0), 2.0)).unwrap();
    let (level, count) = (f64::from(world.height([0.0; 3]).unwrap()), around_origin(&world, 256.0).len());
    let ids = [("conifer", 0.0), ("conifer", 9.0), ("camp", 0.0)].map(|(name, lift)| {
        let edit = Edit::Add {
            asset: asset(&world, name),
            place: [0.0, level + lift, 0.0],
            rotation: UPRIGHT,
            scale: 2.0,
        };
        world.edit(edit).unwrap().unwrap()
    });
    world.edit(Edit::Lower(Brush::new([0.0; 3], 30.0), 5.0)).unwrap();
    let all = around_origin(&world, 256.0);
    assert!(all.len() == count + 4 && all[&ids[2]].asset == "rock" && is_solid(&world, ids[0]));
    for (id, height) in ids.iter().zip([level - 5.0, level + 9.0, level - 5.0]) {
        assert!((all[id].place[1] - height).abs() < 1e-4 && all[id].scale == [2.0; 3], "{:?}", all[id]);
    }
    world.edit(Edit::Remove { id: ids[0], near: [0.0; 3] }).unwrap();
    assert!(!around_origin(&world, 256.0).contains_key(&ids[0]));
}

#[test]
fn a_place_on_a_collider_leads_back_to_its_instance() {
    let (world, mut random) = (world(WOODS), Random(8));
    let all = around_origin(&world, 100.0);
    let collider = world.assets()[asset(&world, "conifer")].collider().unwrap().bounds;
    let trees: Vec<_> = all.iter().filter(|(_, of)| of.asset == "conifer").take(60).collect();
    assert_eq!(trees.len(), 60);
    for (&id, tree) in trees {
        let (angle, radius) = (random.between(0.0, 6.3), f64::from(collider.max[0]));
        let on_trunk =
            |out: f64| tree.to_world([(radius + out) * angle.cos(), 1.5, (radius + out) * angle.sin()]);
        let found = world.find_instance(on_trunk(0.0), 0.01, Content::ALL).unwrap().unwrap();
        assert!(found.id == id && (0..3).all(|axis| (found.place[axis] - tree.place[axis]).abs() < 1e-4));
        let beside = world.find_instance(on_trunk(0.3), 0.1, Content::COLLIDERS).unwrap();
        assert!(beside.is_none_or(|other| other.id != id));
    }
}

#[test]
fn a_removal_holds_while_another_recipe_leaves_its_instance_near() {
    let woods = |spacing: f64| {
        recipe(&format!(
            "scatter.woods = {{ assets = {{ conifer = 1 }}, pattern = 'grid', spacing = {spacing} }}"
        ))
    };
    let mut world = world_with(&woods(12.0), |_| {});
    let felled = around_origin(&world, 200.0);
    felled.iter().for_each(|(&id, tree)| _ = world.edit(Edit::Remove { id, near: tree.place }).unwrap());
    world.set_recipe(&woods(14.0)).unwrap();
    let mut expected = around_origin(&world_with(&woods(14.0), |_| {}), 200.0);
    let count = expected.len();
    expected.retain(|id, tree| {
        felled
            .get(id)
            .is_none_or(|old| [0, 2].iter().any(|&axis| (old.place[axis] - tree.place[axis]).abs() > 8.0))
    });
    assert!((20..count - 20).contains(&expected.len()));
    assert_eq!(around_origin(&world, 200.0), expected);
}
