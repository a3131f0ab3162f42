use proptest::prelude::*;

use super::*;
use crate::Number;
use crate::settings::Value;
use crate::testing::seeded;

fn real(track: &Track, time: f64) -> f64 {
    track.value_at(time).unwrap().0[0]
}

#[test]
fn each_easing_has_its_shape() {
    let quarter_way =
        Easing::ALL.iter().map(|&easing| real(&Track::new("w", easing, [(1.0, 0.0), (5.0, 64.0)]), 2.0));
    assert_eq!(quarter_way.collect::<Vec<_>>(), [0.0, 16.0, 10.0, 4.0, 28.0, 16.0]);
    let mut mixed = Track::new("w", Easing::Linear, [(0.0, 0.0), (1.0, 2.0), (2.0, 4.0)]);
    mixed.keys[1].easing = Some(Easing::Step);
    assert_eq!([0.5, 1.5].map(|time| real(&mixed, time)), [1.0, 2.0]);
}

#[test]
fn time_stops_loops_or_turns_back() {
    let times =
        |repeat| [-1.0, 0.0, 4.0, 5.0, 9.0].map(|seconds| Timeline::new(4.0, repeat).key_time(seconds));
    assert_eq!(times(Repeat::Once), [0.0, 0.0, 4.0, 4.0, 4.0]);
    assert_eq!(times(Repeat::Loop), [3.0, 0.0, 4.0, 1.0, 1.0]);
    assert_eq!(times(Repeat::PingPong), [1.0, 0.0, 4.0, 3.0, 1.0]);
}

#[test]
fn a_path_of_c_is_smooth_where_it_closes() {
    let path = &Timeline::path_of_c([[1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [0.0, -1.0]], 4.0).tracks[0];
    let rise =
        |time: f64| (path.value_at(time + 1e-6).unwrap().0[1] - path.value_at(time).unwrap().0[1]) / 1e-6;
    assert!((rise(0.0) - 1.0).abs() < 1e-4 && (rise(4.0 - 1e-6) - 1.0).abs() < 1e-4);
    assert_eq!(Timeline::path_of_c([Number::ZERO; 0], 4.0).tracks[0].value_at(1.0), None);
}

#[test]
fn keys_that_share_a_time_or_are_out_of_order_are_refused() {
    let refusal =
        |keys: [(f64, f64); 2]| Track::new("w", Easing::Linear, keys).validate().unwrap_err().to_string();
    assert!(refusal([(1.0, 0.0), (1.0, 1.0)]).contains("two keys at 1 s"));
    assert!(refusal([(2.0, 0.0), (1.0, 1.0)]).contains("in order"));
    assert!(refusal([(0.0, 0.0), (f64::NAN, 1.0)]).contains("NaN"));
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn every_easing_meets_its_keys_and_stays_between_them(
        steps in prop::collection::vec((0.01..3.0, -9.0..9.0), 1..6),
        easing in prop::sample::select(Easing::ALL),
        share in 0.0..1.0,
    ) {
        let keys: Vec<(f64, f64)> = steps.iter().scan(0.0, |time, &(gap, value)| {
            *time += gap;
            Some((*time, value))
        }).collect();
        let track = Track::new("w", easing, keys.clone());
        prop_assert!(keys.iter().all(|&(time, value)| real(&track, time) == value));
        prop_assert_eq!([real(&track, 0.0), real(&track, 99.0)], [keys[0].1, keys[keys.len() - 1].1]);
        for &[(from, low), (to, high)] in keys.array_windows() {
            let value = real(&track, from + share * (to - from));
            prop_assert!(low.min(high) - 1e-9 <= value && value <= low.max(high) + 1e-9);
        }
    }
}

#[test]
fn markers_and_ends_are_passed_once_each_in_order_either_way() {
    let passed = |repeat, steps: &[f64]| {
        let timeline =
            Timeline::new(2.0, repeat).with_marker("b", 0.5).with_marker("a", 0.0).with_marker("c", 2.0);
        let timeline = timeline.with_marker("never", 2.5);
        let stops = |time: f64| repeat == Repeat::Once && [0.0, 2.0].contains(&time);
        let all = steps.windows(2).flat_map(|ends| timeline.passed(ends[0], ends[1], stops(ends[1])));
        all.map(|marker| marker.map_or("|", |marker| &marker.name)).collect::<String>()
    };
    for steps in [&[0.0, 4.25][..], &[0.0, 0.0, 0.5, 0.5, 1.0, 2.0, 2.5, 4.0, 4.25]] {
        assert_eq!(passed(Repeat::Loop, steps), "ab|cab|ca");
        assert_eq!(passed(Repeat::PingPong, steps), "abcb|a");
    }
    assert_eq!(passed(Repeat::Loop, &[1.0, -0.25]), "b|ac");
    assert_eq!(passed(Repeat::Once, &[0.0, 1.0, 2.0]), "abc");
    assert_eq!(passed(Repeat::Once, &[2.0, 0.5, 0.0]), "cba");
    assert_eq!(passed(Repeat::Loop, &[0.25, 1e15 + 0.25]).matches('|').count(), 16);
}

mod flights {
    use glam::{DVec3, DVec4};

    use super::super::flight::{EYE, LOOK_AT};
    use super::*;

    /// Through an eye and what it looks at, at each of the times.
    fn through(views: &[(f64, [DVec3; 2])]) -> impl Fn(f64) -> [DVec3; 2] + use<> {
        let mut timeline = Timeline { flight: true, ..Timeline::new(100.0, Repeat::Once) };
        for (end, target) in [EYE, LOOK_AT].into_iter().enumerate() {
            let keys = views.iter().map(|(time, view)| (*time, view[end].extend(0.0)));
            timeline = timeline.with_track(Track::new(target, Easing::Spline, keys));
        }
        move |time| [EYE, LOOK_AT].map(|it| DVec4::from(timeline.value_at(it, time).unwrap().0).truncate())
    }

    #[test]
    fn a_thousandfold_zoom_closes_in_by_one_factor_each_second() {
        let (spot, far) = (DVec3::new(0.3, 0.7, 0.2), [DVec3::new(1.0, 2.0, 5.0), DVec3::ZERO]);
        let nearer = |factor: f64| far.map(|point| spot.lerp(point, factor));
        for stops in [&[0.0, 6.0][..], &[0.0, 1.0, 6.0]] {
            let flight =
                through(&Vec::from_iter(stops.iter().map(|&time| (time, nearer(0.1f64.powf(time / 2.0))))));
            for time in [0.4, 2.0, 3.3, 5.9] {
                let (found, expected) = (flight(time), nearer(0.1f64.powf(time / 2.0)));
                assert!((0..2).all(|end| found[end].distance(expected[end]) < 1e-9), "{time}: {found:?}");
            }
        }
    }

    #[test]
    fn an_orbit_is_a_circle_and_looking_round_leaves_the_eye() {
        let round = |degrees: f64| DVec3::new(3.0, 1.0, 0.0).rotate_y(degrees.to_radians());
        let orbit = through(&[(0.0, [round(0.0), DVec3::ZERO]), (2.0, [round(170.0), DVec3::ZERO])]);
        let glance = through(&[(0.0, [DVec3::ZERO, round(0.0)]), (2.0, [DVec3::ZERO, round(170.0)])]);
        for [moving, still] in [orbit(0.5), [glance(0.5)[1], glance(0.5)[0]]] {
            assert!(moving.distance(round(42.5)) + still.length() < 1e-9, "{moving} {still}");
        }
    }

    #[test]
    fn it_passes_each_key_with_no_corner_and_rests_between_equal_ones() {
        let close = [DVec3::new(0.5, 0.51, 0.52), DVec3::new(0.5, 0.5, 0.5)];
        let views = [
            [DVec3::new(0.0, 1.0, 6.0), DVec3::ZERO],
            [DVec3::new(1.0, 1.0, 2.0), DVec3::X / 4.0],
            close,
            close,
        ];
        let flight = through(&Vec::from_iter([0.0, 1.0, 4.0, 5.0].into_iter().zip(views)));
        for (time, view) in [(1.0, views[1]), (4.0, close), (4.5, close)] {
            let [before, after] = [-1e-5, 1e-5].map(|step| (flight(time + step)[0] - view[0]) / step);
            assert!(before.distance(after) < 1e-3 * view[0].distance(view[1]), "{time}: {before} {after}");
        }
    }
}
