//! Settings in a game's own saves, through serde.

use std::fmt::Debug;

use bevy_hyperfractal::prelude::*;
use bevy_hyperfractal::{Method, PictureSettings, PlaneColoring, PrintSettings, Search};
use serde::Serialize;
use serde::de::DeserializeOwned;

/// In two formats that name their fields, and one that does not.
fn assert_survives<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: &T) {
    assert_eq!(&serde_json::from_value::<T>(serde_json::to_value(value).unwrap()).unwrap(), value);
    assert_eq!(&ron::from_str::<T>(&ron::to_string(value).unwrap()).unwrap(), value);
    assert_eq!(&postcard::from_bytes::<T>(&postcard::to_allocvec(value).unwrap()).unwrap(), value);
}

#[test]
fn every_setting_survives_a_save() {
    let everything: FractalScene =
        include_str!("../scenes/version_1/everything.fractal.ron").parse().unwrap();
    for object in &everything.fractals {
        assert_survives(&(object.fractal.clone(), object.slice.clone(), object.mode, object.surface.clone()));
    }
    assert_survives(&(everything.stage.clone(), everything.timeline.clone(), everything));
    FractalScene::preset_names().for_each(|name| assert_survives(&FractalScene::preset(name).unwrap()));
    assert_survives(&(PictureSettings::new(7, 9), PrintSettings::new(33.5), Search::default()));
    assert_survives(&(Coloring::ALL.to_vec(), PlaneColoring::ALL.to_vec(), Method::ALL.to_vec()));
    #[cfg(feature = "plugin")]
    assert_survives(&(
        Playback::default(),
        MeshingBudget::default(),
        BakedSequence::new(9, usize::MAX),
        FractalCollider::new(20),
    ));
}

#[test]
fn a_save_is_spelt_as_a_scene_file_is_and_is_checked() {
    let fractal = Fractal::julia([0.5, 1.0]).with_algebra(Algebra::Bicomplex);
    assert_eq!(serde_json::to_string(&fractal).unwrap(), r#"{"algebra":"Bicomplex","c":[0.5,1]}"#);
    assert_eq!(
        serde_json::from_str::<Surface>(r#"{"like":"wood","bump":0}"#).unwrap().noise,
        Surface::wood().noise
    );
    let refusal = serde_json::from_str::<Surface>(r#"{"roughness":2}"#).unwrap_err().to_string();
    assert!(refusal.contains("roughness must be from 0.0 to 1.0"), "{refusal}");
    let refusal = serde_json::from_str::<FractalScene>(r#"{"version":99}"#).unwrap_err().to_string();
    assert!(refusal.contains("newer release"), "{refusal}");
}
