//! Things worth telling the user that are not errors.

use std::fmt;

/// A choice that was made for the user, or a setting that had no effect.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Note {
    /// The formula does not use this parameter.
    UnusedParameter(String),
    /// The formula is undefined at 0 and gives no start value, so orbits start from c.
    StartsFromC,
    /// The formula has its own rule, so [`Fractal::escape`](crate::Fractal::escape) has no effect.
    EscapeIgnored,
    /// The algebra is complex, and c has j or k parts.
    PartsOfCDropped,
    /// Bounds could not be fitted around the whole set.
    Unbounded,
    /// The slice has a blend, but no shapes.
    NothingToBlend,
    /// A line of a real map begins with a sign, and so gives z instead of continuing the line before.
    LineIsNotContinued,
    /// The timeline is so long that each frame's file carries only its own moment of it.
    FramesStandStill,
    /// A side of a video was odd, and has gained a black line.
    VideoIsPadded,
    /// Frames were partly transparent, and a video shows them over black.
    VideoIsFlattened,
    /// A solid had too many holes for the triangles of a baked model, and was meshed at this resolution.
    HolesAreClosed(u32),
}

impl fmt::Display for Note {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::UnusedParameter(name) => {
                return write!(formatter, "the formula has no parameter `{}`", name.escape_debug());
            }
            Self::HolesAreClosed(cells) => {
                let remedy = "small ones are closed over, and show only in the maps";
                return write!(formatter, "there are too many holes for so few triangles, so it is meshed at {cells} cells; {remedy}");
            }
            Self::StartsFromC => "the formula is undefined at z = 0, so orbits start from c",
            Self::EscapeIgnored => "the formula has its own rule, so the choice of escape has no effect",
            Self::PartsOfCDropped => "complex numbers have no j or k, so those parts of c are dropped",
            Self::NothingToBlend => {
                "there are no shapes to add, subtract or intersect, so the blend has no effect"
            }
            Self::LineIsNotContinued => {
                "a line that begins with a sign gives z'; to continue the line before, end that with the sign"
            }
            Self::FramesStandStill => {
                "the timeline has many keys, so the scene in each frame has only that moment"
            }
            Self::VideoIsPadded => "a video's sides must be even, so it is padded with a black line",
            Self::VideoIsFlattened => {
                "this video has no transparency, so frames with alpha are flattened onto black"
            }
            Self::Unbounded => {
                "the set is unbounded, or larger than the bailout, and was cut; give bounds to choose where"
            }
        })
    }
}
