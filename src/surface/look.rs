//! From a point of the surface to its colour, roughness and bumped normal.

use std::f64::consts::PI;

use glam::DVec3;

use super::{Coloring, Packed, Pattern};
use crate::algebra::{Real, Vector};

/// A point of the surface, in the slice's space.
#[derive(Clone, Copy)]
pub(crate) struct Spot<T> {
    pub(crate) position: Vector<T>,
    pub(crate) normal: Vector<T>,
    pub(crate) trap: T,
}

#[derive(Clone, Copy)]
pub(crate) struct Look<T> {
    pub(crate) color: Vector<T>,
    pub(crate) roughness: T,
    pub(crate) normal: Vector<T>,
}

impl<T: Real> Packed<T> {
    /// The look at `spot`, with `octaves` of noise.
    #[inline(always)]
    pub(crate) fn look(&self, spot: Spot<T>, octaves: u32) -> Look<T> {
        self.bump.out_of_line(
            #[inline(always)]
            || {
                let (noise, gradient) = self.noise(spot.position, octaves, self.lacunarity);
                self.look_with_noise(spot, noise, gradient)
            },
        )
    }

    #[inline(always)]
    pub(crate) fn look_with_noise(&self, spot: Spot<T>, noise: T, gradient: Vector<T>) -> Look<T> {
        let half = noise.constant(0.5);
        let pattern = self.pattern_at(spot.position, noise * self.strength);
        let mut place = pattern;
        let height = spot.position.0[1].mul_add(half, half);
        place = T::select(is(self.coloring, Coloring::Position as u8), height, place);
        place =
            T::select(is(self.coloring, Coloring::Normal as u8), spot.normal.0[1].mul_add(half, half), place);
        place = T::select(is(self.coloring, Coloring::OrbitTrap as u8), spot.trap, place);

        let along_the_surface = spot.normal.scale_add(-gradient.dot(spot.normal), gradient);
        Look {
            color: self.color_at(to_and_fro(place.mul_add(self.color_scale, self.color_shift))),
            roughness: (pattern - half).mul_add(self.roughness_variation, self.roughness).saturate(),
            normal: along_the_surface.scale_add(-self.bump, spot.normal).normalized(),
        }
    }

    #[inline(always)]
    fn pattern_at(&self, position: Vector<T>, noise: T) -> T {
        let [_, y, z] = position.0;
        let across_veins = position.dot(Vector::constant(y, DVec3::new(0.7, 0.6, 0.39)));
        let veins = across_veins.mul_add(self.bands, noise).times(PI).sin_cos().0.abs();
        // Wood darkens slowly through a year, and pales again quickly.
        let year = y.mul_add(y, z * z).sqrt().mul_add(self.bands, noise).fract();
        let rings = (y.one() - year).times(1.25).lesser(year.times(5.0));

        let mut pattern = (noise + y.constant(0.5)).saturate();
        pattern =
            T::select(is(self.pattern, Pattern::Cracks as u8), (y.one() - noise.abs()).saturate(), pattern);
        pattern = T::select(is(self.pattern, Pattern::Veins as u8), veins, pattern);
        T::select(is(self.pattern, Pattern::Rings as u8), rings, pattern)
    }

    /// Adds up the steps between colours that `place` has passed, which needs no indexing.
    #[inline(always)]
    fn color_at(&self, place: T) -> Vector<T> {
        let [red, green, blue, mut from] = self.palette[0];
        let (mut color, mut last) = (Vector([red, green, blue]), Vector([red, green, blue]));
        for &[red, green, blue, to] in &self.palette[1..] {
            let (next, passed) =
                (Vector([red, green, blue]), (place - from) / (to - from).greater(place.constant(1e-6)));
            (color, last, from) = ((next - last).scale_add(passed.saturate(), color), next, to);
        }
        color
    }
}

#[inline(always)]
fn is<T: Real>(choice: T, variant: u8) -> T::Mask {
    (choice - choice.constant(variant.into())).abs().less(choice.constant(0.5))
}

/// `x` from 0 to 1, and reflected at both ends beyond.
#[inline(always)]
fn to_and_fro<T: Real>(x: T) -> T {
    x.one() - (x.times(0.5).fract().times(2.0) - x.one()).abs()
}
