//! Fitting bounds around a set that is known only by sampling.
//!
//! Coarse samples miss dust and filaments. But a set only shrinks as iterations are added, so the
//! box is drawn around the set of fewer iterations, few enough that it is thick. A formula's own distance
//! tells instead which cells the set may reach.

use glam::DVec3;
use rayon::prelude::*;

use super::{Bounds, Field, Fractal, Note, Slice};
use crate::algebra::{BATCH, Points, Row};
use crate::support::limits::MIN_SIDE;
use crate::{Progress, Result};

/// Samples along each axis of a survey.
const SAMPLES: usize = BATCH;
/// The slabs beyond each face in which filaments are sought.
const SLABS: u32 = 4;
const FEW_ITERATIONS: u32 = 3;
const MOST_ITERATIONS: u32 = 16;
/// Half the sides of the cubes searched, until the set stops short of one's faces.
const SEARCHES: [f64; 4] = [4.0, 16.0, 64.0, 256.0];
/// Half the side at which an endless set is cut, unless its bounded sides are longer.
const ENDLESS_CUT: f64 = 2.0;

impl Field {
    /// Checks the settings, compiles the formula and, unless the slice gives bounds, fits them.
    ///
    /// # Errors
    /// If the formula or a setting is wrong.
    pub fn new(fractal: &Fractal, slice: &Slice) -> Result<Self> {
        Self::with_progress(fractal, slice, &Progress::new())
    }

    /// [`new`](Self::new), cancellable while it fits bounds.
    pub(crate) fn with_progress(fractal: &Fractal, slice: &Slice, progress: &Progress) -> Result<Self> {
        Self::without_fitting(fractal, slice)?.fitted(progress)
    }

    /// As [`without_fitting`](Self::without_fitting), but if `earlier` has the same set, this takes over what
    /// was found and compiled for that.
    pub(crate) fn following(fractal: &Fractal, slice: &Slice, earlier: Option<&Self>) -> Result<Self> {
        let mut field = Self::without_fitting(fractal, slice)?;
        if let Some(earlier) = earlier.filter(|earlier| field.has_the_set_of(earlier)) {
            if let Some(set) = earlier.fitted_set.filter(|_| !field.has_given_bounds) {
                field.enclose(set);
            }
            if field.has_bounds() && field.bounds == earlier.bounds {
                field.routines = earlier.routines.clone();
            }
        }
        Ok(field)
    }

    /// Whether they were given, or have been fitted.
    pub(crate) fn has_bounds(&self) -> bool {
        self.has_given_bounds || self.fitted_set.is_some()
    }

    pub(crate) fn fitted(mut self, progress: &Progress) -> Result<Self> {
        if !self.has_bounds() {
            self.enclose(fit_the_set(&self, progress)?);
        }
        Ok(self)
    }

    /// With bounds from the first search alone, for a coarse mesh that is wanted at once.
    pub(crate) fn roughly_fitted(mut self, progress: &Progress) -> Result<Self> {
        if !self.has_bounds() {
            let found = Fitter::new(&self, progress).search()?;
            let set =
                found.map(|(bounds, searched)| cut_if_endless(&self, bounds, searched).unwrap_or(bounds));
            self.bounds = self.sculpting.enclose(set).unwrap_or(self.bounds);
        }
        Ok(self)
    }

    fn enclose(&mut self, set: FittedSet) {
        let (bounds, is_cut) = set.unzip();
        (self.bounds, self.fitted_set) = (self.sculpting.enclose(bounds).unwrap_or(self.bounds), Some(set));
        self.notes.extend((is_cut == Some(true)).then_some(Note::Unbounded));
    }
}

/// The box around a set and whether that had to cut it, or `None` if nothing was found.
pub(super) type FittedSet = Option<(Bounds, bool)>;

/// The bounds, and whether they had to cut the set. `None` if nothing was found.
pub(crate) fn fit(field: &Field, progress: &Progress) -> Result<Option<(Bounds, bool)>> {
    let (set, is_cut) = fit_the_set(field, progress)?.unzip();
    Ok(field.sculpting.enclose(set).map(|bounds| (bounds, is_cut == Some(true))))
}

fn fit_the_set(field: &Field, progress: &Progress) -> Result<FittedSet> {
    let mut fitter = Fitter::new(field, progress);
    let Some((mut bounds, searched)) = fitter.search()? else {
        return Ok(None);
    };
    if let Some(cut) = cut_if_endless(field, bounds, searched) {
        return Ok(Some((cut, true)));
    }
    for _ in 0..4 {
        let Some(closer) = fitter.enclose(bounds)? else { break };
        let has_settled = (closer.size() / bounds.size()).min_element() > 0.5;
        bounds = closer;
        if has_settled || bounds.size().min_element() < 1e3 * MIN_SIDE {
            break;
        }
    }
    if field.program.distance.is_some() {
        return Ok(Some((bounds, false)));
    }
    let bounds = fitter.add_filaments(bounds, searched)?;
    Ok(Some((bounds, fitter.reaches_the_bailout(bounds)?)))
}

struct Fitter<'a> {
    field: Field,
    iterations: u32,
    progress: &'a Progress,
}

impl<'a> Fitter<'a> {
    fn new(field: &Field, progress: &'a Progress) -> Self {
        let most = if field.program.distance.is_some() { u32::MAX } else { MOST_ITERATIONS };
        Self { field: field.clone(), iterations: field.iterations.min(most), progress }
    }

    /// A rough box around the set, and the cube in which it was found.
    fn search(&mut self) -> Result<Option<(Bounds, Bounds)>> {
        let mut found: Option<(Bounds, Bounds)> = None;
        // Where orbits settle, only the number of iterations keeps far points out.
        let is_basin = self.field.program.step.settles.is_some();
        for half_side in SEARCHES.into_iter().take(if is_basin { 1 } else { SEARCHES.len() }) {
            let cube = Bounds::cube(-half_side, half_side);
            // Larger searches are coarser, so they widen only the axes that have not ended.
            let region = found.map_or(cube, |(earlier, searched)| {
                let is_open = reaches_the_faces(earlier, searched).into();
                Bounds::new(
                    DVec3::select(is_open, cube.min, earlier.min),
                    DVec3::select(is_open, cube.max, earlier.max),
                )
            });
            let earlier = found.map(|(bounds, _)| bounds);
            let whole = self.enclose(region)?.into_iter().chain(earlier).reduce(Bounds::union);
            found = whole.map(|bounds| (bounds, cube));
            if found.is_some_and(|(bounds, _)| !reaches_the_faces(bounds, cube).contains(&true)) {
                break;
            }
        }
        Ok(found)
    }

    /// The box around what `region` holds, with a margin for what lies between samples.
    fn enclose(&mut self, region: Bounds) -> Result<Option<Bounds>> {
        // A set that is where orbits settle grows with iterations instead.
        let can_thicken = self.field.program.step.settles.is_none() && self.field.program.distance.is_none();
        let mut iterations = self.iterations;
        let mut fallback = None;
        loop {
            let survey = self.survey(region, iterations, SAMPLES)?;
            let extent = survey.extent();
            if survey.is_thick() || !can_thicken {
                return Ok(extent);
            }
            fallback = extent.or(fallback);
            if iterations <= 1 {
                return Ok(fallback);
            }
            iterations = iterations * 2 / 3;
        }
    }

    /// Adds the filaments that reach beyond each face, by searching slabs from the outermost in.
    fn add_filaments(&mut self, bounds: Bounds, searched: Bounds) -> Result<Bounds> {
        let Some(outer) = self.survey(searched, self.iterations.min(FEW_ITERATIONS), SAMPLES / 2)?.extent()
        else {
            return Ok(bounds);
        };
        let mut whole = bounds;
        for (axis, is_high) in [0, 1, 2].into_iter().flat_map(|axis| [(axis, false), (axis, true)]) {
            let (face, end) = if is_high {
                (bounds.max[axis], outer.max[axis])
            } else {
                (bounds.min[axis], outer.min[axis])
            };
            let slabs = if (end > face) == is_high { SLABS } else { 0 };
            for slab in (0..slabs).rev() {
                let [near, far] =
                    [slab, slab + 1].map(|n| face + (end - face) * f64::from(n) / f64::from(SLABS));
                let mut region = outer;
                (region.min[axis], region.max[axis]) = (near.min(far), near.max(far));
                if let Some(filament) = self.follow_filament(region)? {
                    whole = whole.union(filament);
                    break;
                }
            }
        }
        Ok(whole)
    }

    /// Goes from few iterations, where a filament is thick, to many, in a region that closes in on
    /// it and so is sampled ever more finely.
    fn follow_filament(&mut self, mut region: Bounds) -> Result<Option<Bounds>> {
        let mut iterations = FEW_ITERATIONS.min(self.iterations);
        while let Some(closer) = self.survey(region, iterations, SAMPLES / 4)?.extent() {
            // The last survey may miss the thinnest end, so it only confirms the one before.
            if iterations == self.iterations {
                return Ok(Some(region));
            }
            (region, iterations) = (closer, (iterations + 1 + iterations / 8).min(self.iterations));
        }
        Ok(None)
    }

    /// Whether the set is cut by the sphere outside which z₀ itself has escaped.
    fn reaches_the_bailout(&mut self, bounds: Bounds) -> Result<bool> {
        let limit = self.field.limit;
        let frame = self.field.frame;
        let size_at = move |point: DVec3| frame.number_at(point.to_array()).abs();
        if !self.field.program.holds_the_point_against_the_bailout()
            || size_at(bounds.min.abs().max(bounds.max.abs())) < limit
        {
            return Ok(false);
        }
        let survey = self.survey(bounds, self.iterations, SAMPLES / 2)?;
        Ok(survey.row_ends().any(|point| size_at(point) > 0.98 * limit))
    }

    fn survey(&mut self, region: Bounds, iterations: u32, lines: usize) -> Result<Survey> {
        self.field.iterations = iterations;
        let (field, progress) = (&self.field, self.progress);
        let x = Row::from_fn(|n| coordinate(region, 0, n, SAMPLES));
        let cell = region.size() / DVec3::new(SAMPLES as f64, lines as f64, lines as f64);
        let mut rows = vec![0; lines * lines];
        rows.par_chunks_mut(lines).enumerate().with_min_len(4).for_each_init(
            || field.sampler(progress),
            |sampler, (k, rows)| {
                let z = Row([coordinate(region, 2, k, lines); BATCH]);
                for (j, row) in rows.iter_mut().enumerate() {
                    let y = Row([coordinate(region, 1, j, lines); BATCH]);
                    *row = match field.program.distance {
                        Some(_) => sampler.may_hold(Points([&x, &y, &z]), cell.length() / 2.0),
                        None => sampler.contains(Points([&x, &y, &z])),
                    };
                }
            },
        );
        progress.check().map(|()| Survey { region, lines, rows })
    }
}

/// Samples of a region, as rows of bits along x.
struct Survey {
    region: Bounds,
    /// Rows along each of y and z.
    lines: usize,
    rows: Vec<u64>,
}

impl Survey {
    /// Whether most samples inside have a neighbour inside, so that little can hide between them.
    fn is_thick(&self) -> bool {
        let count = |bits: fn(u64) -> u64| self.rows.iter().map(|&row| bits(row).count_ones()).sum::<u32>();
        let inside = count(|row| row);
        inside >= 32 && 2 * count(|row| row & (row >> 1)) >= inside
    }

    /// The first and last point inside on each row.
    fn row_ends(&self) -> impl Iterator<Item = DVec3> {
        let occupied = self.rows.iter().enumerate().filter(|&(_, &row)| row != 0);
        occupied.flat_map(move |(index, row)| {
            let [y, z] = [(1, index % self.lines), (2, index / self.lines)]
                .map(|(axis, n)| coordinate(self.region, axis, n, self.lines));
            [row.trailing_zeros(), row.ilog2()]
                .map(|n| glam::vec3(coordinate(self.region, 0, n as usize, SAMPLES), y, z).as_dvec3())
        })
    }

    fn extent(&self) -> Option<Bounds> {
        let margin =
            1.5 * self.region.size() / DVec3::new(SAMPLES as f64, self.lines as f64, self.lines as f64);
        Some(Bounds::around(self.row_ends())?.grown(margin).within(self.region))
    }
}

/// The middle of cell `n` of `count` along `axis`.
fn coordinate(region: Bounds, axis: usize, n: usize, count: usize) -> f32 {
    (region.min[axis] + region.size()[axis] * (n as f64 + 0.5) / count as f64) as f32
}

/// For each axis, whether `bounds` come near a face of the cube `searched`. A set that repeats has
/// gaps, so near is generous.
fn reaches_the_faces(bounds: Bounds, searched: Bounds) -> [bool; 3] {
    bounds.min.abs().max(bounds.max.abs()).cmpgt(0.8 * searched.max).into()
}

/// Where to cut a set whose `bounds` reach the faces of the cube that was `searched`.
fn cut_if_endless(field: &Field, bounds: Bounds, searched: Bounds) -> Option<Bounds> {
    let endless = Some(reaches_the_faces(bounds, searched)).filter(|endless| endless.contains(&true))?;
    // A set that repeats by folds reaches as far as its iterations do, which says nothing of where to cut it.
    let endless = endless.map(|it| it || field.program.distance.is_some());
    let reach = bounds.min.abs().max(bounds.max.abs());
    let half_side = DVec3::select(endless.into(), DVec3::ZERO, reach).max_element().max(ENDLESS_CUT);
    // A set that lies wholly to one side is cut from its near end.
    let middle = DVec3::ZERO.clamp(bounds.min, bounds.max);
    Some(bounds.within(Bounds::new(middle - half_side, middle + half_side)))
}
