use nalgebra::Vector3;

use super::*;

const HOME_DISTANCE: f64 = 10.0;
const FRAME: Duration = Duration::from_millis(100);

/// Controls that look along −Z at the origin, so that X is to the right.
fn controls(is_flat: bool) -> Controls {
    let mut home = Camera::facing_footage();
    home.distance = HOME_DISTANCE;
    Controls::new(home, is_flat)
}

fn eye(controls: &Controls) -> Vector3<f64> {
    let camera = controls.camera;
    let yaw = camera.yaw.to_radians();
    let pitch = camera.pitch.to_radians();
    let eye_from_target = Vector3::new(yaw.sin() * pitch.cos(), pitch.sin(), yaw.cos() * pitch.cos());
    Vector3::from(camera.target) + eye_from_target * camera.distance
}

#[track_caller]
fn assert_near(actual: f64, expected: f64) {
    assert!((actual - expected).abs() < 1e-9, "{actual} is not {expected}");
}

#[test]
fn a_drag_orbits_the_target_and_stops_at_the_poles() {
    let mut controls = controls(false);
    controls.drag(-0.25, 0.0, false);
    assert_near(controls.camera.yaw, 55.0);
    controls.drag(0.0, -2.0, false);
    assert_near(controls.camera.pitch, 90.0);
    assert_eq!(controls.camera.target, [0.0; 3]);
}

#[test]
fn a_pan_carries_the_model_with_the_pointer() {
    let mut panned = controls(false);
    panned.drag(0.5, 0.25, true);
    let picture_height = HOME_DISTANCE * panned.camera.degrees_per_height().to_radians();
    assert_near(panned.camera.target[0], -0.5 * picture_height);
    assert_near(panned.camera.target[1], -0.25 * picture_height);

    let mut shifted = controls(false);
    shifted.is_shift_down = true;
    shifted.drag(0.5, 0.25, false);
    assert_eq!(shifted.camera, panned.camera);
}

#[test]
fn zooming_in_narrows_the_lens_and_zooming_out_steps_back() {
    let mut controls = controls(false);
    controls.scroll(2.0);
    assert_near(controls.camera.zoom, 1.3225);
    assert_near(controls.camera.distance, HOME_DISTANCE);
    controls.scroll(-4.0);
    assert_near(controls.camera.zoom, 1.0);
    assert_near(controls.camera.distance, 1.3225 * HOME_DISTANCE);
}

#[test]
fn a_magnification_that_is_no_positive_number_is_ignored() {
    let mut controls = controls(false);
    for factor in [f64::NAN, f64::INFINITY, 0.0, -1.0] {
        controls.magnify(factor);
        assert_eq!(controls.camera, controls.home, "{factor}");
    }
}

#[test]
fn each_flight_key_moves_the_eye_its_own_way() {
    let clearance = 5.0;
    let step = clearance * FLIGHT_SPEED * FRAME.as_secs_f64();
    for (code, world_direction) in [
        ("KeyW", -Vector3::z()),
        ("KeyS", Vector3::z()),
        ("KeyA", -Vector3::x()),
        ("KeyD", Vector3::x()),
        ("KeyQ", -Vector3::y()),
        ("KeyE", Vector3::y()),
    ] {
        let mut controls = controls(false);
        let start = eye(&controls);
        assert!(controls.set_flight_key(code, true));
        controls.advance(FRAME, clearance);
        // Once the key is up, a frame moves nothing.
        controls.set_flight_key(code, false);
        controls.advance(FRAME, clearance);
        assert!((eye(&controls) - start - world_direction * step).norm() < 1e-9, "{code}");
    }
}

#[test]
fn in_flight_a_drag_turns_the_camera_where_it_stands() {
    let mut controls = controls(false);
    let start = eye(&controls);
    controls.press("f");
    controls.drag(0.5, 0.0, false);
    assert_near((eye(&controls) - start).norm(), 0.0);
    // The camera turns left, so that the model goes right with the pointer.
    assert_near(controls.camera.yaw, 0.5 * controls.camera.degrees_per_height());

    controls.press("r");
    assert_eq!(controls.camera, controls.home);
    assert!(!controls.is_flying);
}

#[test]
fn footage_pans_and_zooms_but_never_turns_or_flies() {
    let mut controls = controls(true);
    assert!(!controls.set_flight_key("KeyW", true));
    controls.drag(0.5, 0.0, false);
    assert_eq!(controls.camera.yaw, 0.0);
    assert!(controls.camera.target[0] < 0.0);
    controls.scroll(-3.0);
    assert_eq!(controls.camera.zoom, 1.0);
    assert_eq!(controls.camera.distance, HOME_DISTANCE);
}

#[test]
fn a_new_home_moves_only_a_camera_that_is_at_home() {
    let mut controls = controls(false);
    let mut home = controls.home;
    home.distance = 20.0;
    controls.move_home(home);
    assert_eq!(controls.camera, home);

    controls.press("ArrowLeft");
    home.distance = 30.0;
    controls.move_home(home);
    assert_eq!(controls.camera.distance, 20.0);
}
