//! Removing and hiding what a scene lists, so that every track stays with what it moves.

use std::borrow::Cow;

use super::{FractalScene, is_of_the_stage};

/// A member of one of a scene's lists. A shape or a cut has its fractal's number, and then its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Item {
    Fractal(usize),
    Shape(usize, usize),
    Cut(usize, usize),
    Model(usize),
    Light(usize),
}

impl FractalScene {
    /// Each fractal is followed by its shapes and its cuts.
    pub(crate) fn items(&self) -> impl Iterator<Item = Item> {
        let of_fractals = self.fractals.iter().enumerate().flat_map(|(index, object)| {
            let shapes = (0..object.slice.shapes.len()).map(move |own| Item::Shape(index, own));
            let cuts = (0..object.slice.cuts.len()).map(move |own| Item::Cut(index, own));
            [Item::Fractal(index)].into_iter().chain(shapes).chain(cuts)
        });
        let lights = (0..self.stage.lights.len()).map(Item::Light);
        of_fractals.chain((0..self.models.len()).map(Item::Model)).chain(lights)
    }

    /// `item` must be one of its [`items`](Self::items).
    pub(crate) fn remove(&mut self, item: Item) {
        let (list, owner, index) = match item {
            Item::Model(index) => return drop(self.models.remove(index)),
            Item::Fractal(index) => {
                self.fractals.remove(index);
                return self.timeline.tracks.retain_mut(|track| {
                    is_of_the_stage(&track.target) || close_up(&mut track.fractal, index)
                });
            }
            Item::Shape(owner, index) => {
                self.fractals[owner].slice.shapes.remove(index);
                ("shape.", Some(owner), index)
            }
            Item::Cut(owner, index) => {
                self.fractals[owner].slice.cuts.remove(index);
                ("cut.", Some(owner), index)
            }
            Item::Light(index) => {
                self.stage.lights.remove(index);
                ("light.", None, index)
            }
        };
        self.timeline.tracks.retain_mut(|track| {
            let own = track.target.strip_prefix(list).filter(|_| owner.is_none_or(|it| it == track.fractal));
            let Some((Ok(mut number), rest)) =
                own.and_then(|own| own.split_once('.')).map(|(number, rest)| (number.parse(), rest))
            else {
                return true;
            };
            let is_kept = close_up(&mut number, index);
            track.target = format!("{list}{number}.{rest}");
            is_kept
        });
    }

    /// Without its hidden fractals and models. Hidden shapes and lights are passed over where they are used.
    pub(crate) fn visible(&self) -> Cow<'_, Self> {
        let mut visible = Cow::Borrowed(self);
        let fractals =
            (0..self.fractals.len()).filter(|&index| self.fractals[index].hidden).map(Item::Fractal);
        let models = (0..self.models.len()).filter(|&index| self.models[index].hidden).map(Item::Model);
        fractals.chain(models).rev().for_each(|item| visible.to_mut().remove(item));
        visible
    }
}

/// Renumbers a member of a list from which one is `removed`. Returns whether it is still there.
fn close_up(number: &mut usize, removed: usize) -> bool {
    let is_kept = *number != removed;
    *number -= usize::from(*number > removed);
    is_kept
}
